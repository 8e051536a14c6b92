package models

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
)

// KorenEvents names the paper's events, for errors detected at once and then for latent ones.
func KorenEvents() [2][modules.NumRecoveries]string {
	return [2][modules.NumRecoveries]string{
		{measures.EventRetry.Name, measures.EventRollback.Name, measures.EventSecondRollback.Name, measures.EventFailure.Name},
		{"", measures.EventLatentRollback.Name, measures.EventLatentSecondRollback.Name, measures.EventLatentFailure.Name},
	}
}
