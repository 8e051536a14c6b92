package records

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	maxListedHosts = 1_000_000 // that all the host lists of one log stand for
	maxHostLength  = 255
)

var (
	hostRanges   = regexp.MustCompile(`\[[0-9][0-9,-]*\]`)
	hostInList   = regexp.MustCompile(`(?:\[[^\]]*\]|[^,])+`)
	hostNumber   = regexp.MustCompile(`[0-9]+`)
	bareHosts    = regexp.MustCompile(`^\pL[\w.-]*(?:,\pL[\w.-]*)+$`)
	errManyHosts = fmt.Errorf("the log's host lists stand for more than %d faults, which is the limit", maxListedHosts)
)

// isHostList tells n[01-16], n01,n02 and gpu01,login from a name that merely holds a comma.
func isHostList(text string) bool {
	if !strings.ContainsAny(text, "[,") {
		return false
	}
	if hostRanges.MatchString(text) {
		return true
	}
	first, rest, found := strings.Cut(hostNumber.ReplaceAllString(text, "0"), ",")
	second, _, _ := strings.Cut(rest, ",")
	return found && first == strings.TrimSpace(second) || bareHosts.MatchString(text) && strings.Contains(first+rest, "0")
}

// expandHosts returns the names in a Slurm host list, if they are no more than room.
// It is written here so that the limit holds before any memory is taken.
func expandHosts(list string, room int) ([]string, error) {
	var hosts []string
	for _, pattern := range hostInList.FindAllString(list, -1) {
		names, err := expandPattern(strings.TrimSpace(pattern), room-len(hosts))
		if err != nil {
			return nil, err
		}
		hosts = append(hosts, names...)
	}
	return hosts, nil
}

func expandPattern(pattern string, room int) ([]string, error) {
	if room < 1 {
		return nil, errManyHosts
	}
	names := []string{""}
	done := 0
	for _, at := range hostRanges.FindAllStringIndex(pattern, -1) {
		numbers, err := expandRanges(pattern[at[0]+1:at[1]-1], room/len(names))
		if err != nil {
			return nil, err
		}
		between := pattern[done:at[0]]
		if len(names[0])+len(between)+len(pattern[at[1]:]) > maxHostLength {
			return nil, fmt.Errorf("a name in a host list may have %d characters at most", maxHostLength)
		}
		longer := make([]string, 0, len(names)*len(numbers))
		for _, name := range names {
			for _, number := range numbers {
				longer = append(longer, name+between+number)
			}
		}
		names = longer
		done = at[1]
	}
	for i := range names {
		names[i] += pattern[done:]
	}
	return names, nil
}

// expandRanges reads 01,07-09. A range keeps the width of its first number.
func expandRanges(ranges string, room int) ([]string, error) {
	const maxDigits = 18
	var numbers []string
	for part := range strings.SplitSeq(ranges, ",") {
		lowText, highText, isRange := strings.Cut(part, "-")
		if !isRange {
			highText = lowText
		}
		low, lowErr := strconv.Atoi(lowText)
		high, highErr := strconv.Atoi(highText)
		if lowErr != nil || highErr != nil || high < low || len(lowText) > maxDigits {
			return nil, errors.New("write a host list like n[01-16,20], with the lower number first")
		}
		if high-low >= room-len(numbers) {
			return nil, errManyHosts
		}
		for i := range high - low + 1 {
			numbers = append(numbers, fmt.Sprintf("%0*d", len(lowText), low+i))
		}
	}
	return numbers, nil
}
