package sharing

import (
	"fmt"
	"strings"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
	"example.com/portfolio/internal/spelling"
)

// Policy says what the bus carries besides the incumbent. The zero value
// carries everything.
type Policy struct {
	NoClauses bool
	NoRows    bool
	NoBounds  bool // neither root bounds of variables nor the proven bound
}

// Set reads a policy such as "clauses,rows,bounds" or "none".
func (p *Policy) Set(text string) error {
	parsed := Policy{NoClauses: true, NoRows: true, NoBounds: true}
	for word := range strings.SplitSeq(text, ",") {
		switch word = strings.TrimSpace(word); word {
		case "clauses":
			parsed.NoClauses = false
		case "rows":
			parsed.NoRows = false
		case "bounds":
			parsed.NoBounds = false
		case "none":
		default:
			hint := spelling.Hint(word, []string{"clauses", "rows", "bounds", "none"})
			return fmt.Errorf("cannot share %q%s; give a list of clauses, rows and bounds, or none", word, hint)
		}
	}
	*p = parsed
	return nil
}

// String returns the policy as Set reads it.
func (p Policy) String() string {
	var words []string
	if !p.NoClauses {
		words = append(words, "clauses")
	}
	if !p.NoRows {
		words = append(words, "rows")
	}
	if !p.NoBounds {
		words = append(words, "bounds")
	}
	if words == nil {
		return "none"
	}
	return strings.Join(words, ",")
}

// maxGlueClauseSize bounds the clauses that are exported for their LBD alone.
const maxGlueClauseSize = 64

// admits is the export filter.
func (p Policy) admits(q exchange.Quality, limits *options.Sharing) bool {
	switch q.Kind {
	case exchange.Clause:
		glue := limits.ShareClauseLBD > 0 && q.LBD <= limits.ShareClauseLBD && q.Size <= maxGlueClauseSize
		return !p.NoClauses && (q.Size <= limits.ShareClauseSize || glue)
	case exchange.Row:
		return !p.NoRows && q.Size <= limits.ShareRowSize && q.Slack <= limits.ShareRowSlack
	default:
		return !p.NoBounds
	}
}
