package table

import "testing"

func TestSlurmsStatesAndReasons(t *testing.T) {
	const file = "State|Reason|User\nDOWN*|ecc | dimm 3|a\nIDLE+DRAIN|fan|b\nDOWN+DRAIN|fan|c\nPOWERED_DOWN||d\n"
	columns := []Column{{Names: []string{"reason"}}, {Names: []string{"user"}}}
	got, err := Read("f", []byte(file), columns, Options{Guide: &Guide{Where: []Condition{{"State", "down"}}}})
	if err != nil {
		t.Fatal(err)
	}
	if got.Len() != 2 || got.Text(0, 0) != "ecc | dimm 3" || got.Text(0, 1) != "a" || got.Text(1, 1) != "c" {
		t.Errorf("got %d rows, the first with %q by %q; want those of a and c", got.Len(), got.Text(0, 0), got.Text(0, 1))
	}
}
