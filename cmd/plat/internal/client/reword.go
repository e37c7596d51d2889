package client

import (
	"regexp"
	"strings"
)

// usersText matches what a message has from a file or a user: a quoted string, or a closing list of layers.
const usersText = `"(?:[^"\\]|\\.)*"|\bto one of.*`

// compoundOption matches a word that starts with a parameter's name, and plainOption a name that is also
// a plain word, where its setting shows it to be the parameter. Each has three groups: before, name and after.
var (
	compoundOption = regexp.MustCompile(usersText + `|(^|set | )(source-crs|skip-invalid|geometry-columns` +
		`|(?:id|time|priority)-property|time-format|indexed-properties|similarity-index|max-unzipped|max-zoom)` +
		`(=|\.?\w+|)`)
	plainOption = regexp.MustCompile(usersText +
		`|([Ss]et |leave out |such as |with )(layer|encoding|antimeridian|index)\b(=?)`)
)

// forCurl matches a closing piece of advice that is of no use on Plat's own command line.
var forCurl = regexp.MustCompile(`; (?:with )?curl[ ,][^"]*$`)

// AsFlags rewords a message of the server, or of a reader of files, for the command line:
// "set source-crs=EPSG:4326" becomes "use --source-crs EPSG:4326".
func AsFlags(message string) string {
	message = forCurl.ReplaceAllString(message, "")
	if strings.HasPrefix(message, "antimeridian is ") {
		message = "--" + message
	}
	return respell(respell(message, compoundOption), plainOption)
}

func respell(message string, option *regexp.Regexp) string {
	return option.ReplaceAllStringFunc(message, func(match string) string {
		groups := option.FindStringSubmatch(match)
		before, name, after := groups[1], groups[2], groups[3]
		switch {
		case name != "" && after == "":
			return before + "--" + name
		case after == "=":
			return strings.Replace(before, "set ", "use ", 1) + "--" + name + " "
		}
		return match
	})
}

// serverFlag matches those that a running server may advise, and that only its own command line can change.
var serverFlag = regexp.MustCompile(usersText +
	`|--(?:max-upload|max-unzipped|query-timeout|stall-timeout|read-only|cors-origins|base-url)\b`)

// fromAfar rewords a running server's message further, so that its flags do not pass for the command's.
func fromAfar(message string) string {
	message = strings.Replace(message, "send that as Authorization: Bearer TOKEN", "give this command the same", 1)
	return serverFlag.ReplaceAllStringFunc(message, func(match string) string {
		if match[0] != '-' {
			return match
		}
		return match + " (a flag of plat serve)"
	})
}
