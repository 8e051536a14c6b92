package models

import (
	"github.com/faultsim/faultsim/modules"
)

// KorenEvents names the paper's events, for errors noticed at once and then for latent ones.
func KorenEvents() [2][modules.NumRecoveries]string {
	return [2][modules.NumRecoveries]string{
		{"event_retry", "event_rollback", "event_second_rollback", "event_failure"},
		{"", "event_latent_rollback", "event_latent_second_rollback", "event_latent_failure"},
	}
}
