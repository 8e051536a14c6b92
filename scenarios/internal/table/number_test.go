package table

import "testing"

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for cell, want := range map[string]float64{
		"1250.5": 1250.5, "1250,5": 1250.5, "1,250.5": 1250.5, "1.250,5": 1250.5,
		"1 250,5": 1250.5, "1\u202f250,5": 1250.5, "1'250.5": 1250.5,
		"1,250,000": 1250000, "1.250.000": 1250000,
		"0,125": 0.125, "1,5E-3": 0.0015, "−2": -2,
	} {
		got, err := mustRead(t, "time;failed\n"+cell+";1\n", Options{}).Number(0, timeColumn)
		if err != nil || got != want {
			t.Errorf("%q: got %v, %v, want %v", cell, got, err, want)
		}
	}
}

func TestWhatIsNoNumberIsRefused(t *testing.T) {
	for _, cell := range []string{"", "NaN", "Inf", "1e999", "0x10", "1_000", "12 5", "1.2.3", "1,25,0"} {
		t.Run(cell, func(t *testing.T) {
			_, err := mustRead(t, "time;failed\n"+cell+";1\n", Options{}).Number(0, timeColumn)
			complaint{2, "time", "not a number"}.check(t, err)
		})
	}
}

func TestADoubtfulMarkMustBeSettled(t *testing.T) {
	const doubtful = "time;count\n1,250;1\n"
	_, err := Read("f.csv", []byte(doubtful), columns, Options{})
	complaint{2, "time", "--decimal"}.check(t, err)

	for _, c := range []struct {
		laterRow, option string
		want             float64
	}{
		{option: "point", want: 1250},
		{option: "comma", want: 1.25},
		{laterRow: "2.5;1\n", want: 1250},
		{laterRow: "2,5;1\n", want: 1.25},
		{laterRow: "2;1,0\n", want: 1.25},
	} {
		got, err := mustRead(t, doubtful+c.laterRow, Options{Decimal: c.option}).Number(0, timeColumn)
		if err != nil || got != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

func TestMixedMarksAreRefused(t *testing.T) {
	_, err := mustRead(t, "time;count\n1,5;1\n2.5;1\n", Options{}).Number(1, timeColumn)
	complaint{3, "time", "decimal mark"}.check(t, err)
}
