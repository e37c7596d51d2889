package props

// Names is a choice of properties, made once for a request so that no feature has to search a list.
// Nil chooses all of them.
type Names map[string]struct{}

// Choose returns the choice of the listed names. A nil list chooses all, and an empty one none.
func Choose(list []string) Names {
	if list == nil {
		return nil
	}
	names := make(Names, len(list))
	for _, name := range list {
		names[name] = struct{}{}
	}
	return names
}

// Has reports whether the name is chosen.
func (n Names) Has(name []byte) bool {
	if n == nil {
		return true
	}
	_, chosen := n[string(name)]
	return chosen
}

// AppendChosen appends an object with only the chosen members of another, in that one's order.
func (n Names) AppendChosen(dst, object []byte) []byte {
	start := len(dst)
	dst = append(dst, '{')
	for name, value := range All(object) {
		if !n.Has(name.Text()) {
			continue
		}
		if len(dst) > start+1 {
			dst = append(dst, ',')
		}
		dst = append(dst, name...)
		dst = append(dst, ':')
		dst = append(dst, value...)
	}
	return append(dst, '}')
}
