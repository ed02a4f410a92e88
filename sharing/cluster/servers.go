package cluster

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// servers is a list of URLs that may hold secrets.
type servers struct {
	urls  []string
	shown string // without users, passwords and tokens
}

// parseServers leaves nothing for the client to refuse, whose errors would quote the URL, and
// no gap that it would fill with its default server.
func parseServers(list string) (s servers, _ error) {
	var shown []string
	for text := range strings.SplitSeq(list, ",") {
		text = strings.TrimSpace(text)
		u, err := url.Parse(text)
		// A piece of a password may pass for a host, if it has a comma or a slash that is not escaped.
		if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) ||
			strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return s, errors.New("a server's URL must look like nats://host:4222 or tls://host:4222, " +
				"with %-escapes for any punctuation in a password")
		}
		s.urls, shown = append(s.urls, text), append(shown, u.Scheme+"://"+u.Host)
	}
	s.shown = strings.Join(shown, ",")
	return s, nil
}

func (s servers) failure(cause error) error {
	return fmt.Errorf("cannot connect to %s: %w", s.shown, cause)
}
