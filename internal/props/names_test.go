package props

import "testing"

func TestChosenMembersKeepTheirOrderAndSpelling(t *testing.T) {
	const object = `{"a":1,"\u0062":{"a":2},"c":"x,y"}`
	for _, c := range []struct {
		list []string
		want string
	}{
		{nil, object},
		{[]string{}, `{}`},
		{[]string{"c", "b", "c", "d"}, `{"\u0062":{"a":2},"c":"x,y"}`},
	} {
		if got := Choose(c.list).AppendChosen([]byte("="), []byte(object)); string(got) != "="+c.want {
			t.Errorf("%q: got %s, want =%s", c.list, got, c.want)
		}
	}
}
