package benchmarks

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/portfolio/benchmarks/internal/report"
	"example.com/portfolio/benchmarks/internal/results"
	"example.com/portfolio/benchmarks/internal/tune"
)

// A portfolio is as good as the default if it leads, and an interval rules out a
// loss of more than a tenth in time, or of as much as that in score.
const (
	tolerableTime  = 1.1
	tolerableScore = 1 / (1 + tolerableTime)
)

func trails(c report.Comparison) bool { return !(c.Score.Value >= 0.5) || c.Time.Value > 1 }

// judge says how a portfolio did against the default, and whether it was shown to be as good.
func judge(c report.Comparison) (verdict string, asGood bool) {
	figures := fmt.Sprintf("score %.2f", c.Score.Value)
	if !math.IsNaN(c.Time.Value) {
		figures += fmt.Sprintf(", time %.2f", c.Time.Value)
	}
	switch {
	case trails(c) || c.Score.Value == 0.5:
		return "did NOT beat the default (" + figures + ")", false
	case math.IsNaN(c.Score.Low):
		return "led the default (" + figures + "), but it takes three different instances to rule out chance", false
	case c.Score.Low > 0.5 || c.Time.High < 1:
		return "beat the default (" + figures + ")", true
	case c.Score.Low >= tolerableScore || c.Time.High <= tolerableTime:
		return "led the default (" + figures + ") by no more than chance could give, and was shown to be as good", true
	}
	return "led the default (" + figures + "), but by no more than chance could give, and may be worse", false
}

// choose returns the name of the finalist to hand over, and why. That is the
// default, unless the held-out runs show another to be as good.
func choose(study *report.Study, outcome tune.Outcome) (name, verdict string) {
	judged := func(name string) (string, bool) {
		if slices.ContainsFunc(study.Faults, func(f results.Fault) bool { return f.Run.Config.Name == name }) {
			return "had faults", false
		}
		return judge(study.Compare(name, tune.DefaultName))
	}
	verdict, tunedIsGood := judged(tune.TunedName)
	verdict = "On the held-out instances it " + verdict + "."
	if _, started := outcome.Finalists[tune.StartName]; started {
		if how, good := judged(tune.StartName); good && (!tunedIsGood || trails(study.Compare(tune.TunedName, tune.StartName))) {
			return tune.StartName, verdict + " The starting portfolio did better: it " + how + ", and is kept."
		}
	}
	if tunedIsGood {
		return tune.TunedName, verdict
	}
	return tune.DefaultName, verdict + " The default is kept."
}

// portfolioFile holds the chosen finalist, and as a comment the tuned one if that was passed over.
func portfolioFile(heading string, outcome tune.Outcome, chosen string) []byte {
	file := bytes.NewBufferString("# " + heading + "\n")
	_ = outcome.Finalists[chosen].Write(file) // a buffer takes all
	if chosen != tune.TunedName {
		var found strings.Builder
		_ = outcome.Finalists[tune.TunedName].Write(&found)
		file.WriteString("\n# What the search found, for a longer test:\n")
		for line := range strings.Lines(found.String()) {
			file.WriteString(strings.TrimSpace("# "+line) + "\n")
		}
	}
	return file.Bytes()
}
