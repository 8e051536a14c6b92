package table

import "testing"

func TestLengthsOfTimeThatShowTheirUnits(t *testing.T) {
	for text, want := range map[string]float64{
		"19 days 09:59:00": 1677540, "10d 15h 35m": 920100, "1-02:03:04": 93784, "02:03:04": 7384,
		"1 day, 2:03:04.5": 93784.5, "1h30m": 5400, "1.5 Hours": 5400, "100:00:00": 360000,
	} {
		if got, ok := Duration(text); !ok || got != want {
			t.Errorf("%q: got %v, %v, want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "12", "02:03", "-1h", "3 cycles", "1h 30", "2025-01-01 02:03:04", "01:75:00"} {
		if got, ok := Duration(text); ok {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}
