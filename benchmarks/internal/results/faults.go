package results

import (
	"cmp"
	"fmt"
	"strings"
)

// Fault is a run that crashed, or whose answer cannot be right.
type Fault struct {
	Run   *Run
	Wrong bool // the answer is at fault, and not the process
	Why   string
}

// Kind names the fault in capitals.
func (f Fault) Kind() string {
	if f.Wrong {
		return "WRONG"
	}
	return strings.ToUpper(string(f.Run.Status))
}

func (f Fault) String() string {
	return fmt.Sprintf("%s: %q on %q, seed %d: %s", f.Kind(), f.Run.Config.Name, f.Run.Instance.Name, f.Run.Seed, f.Why)
}

// Faults checks the runs against the known answers and against each other. Of a
// proof and a solution that refutes it, the proof is blamed and the solution
// named. Wrong answers come first.
func Faults(runs []*Run) []Fault {
	witnesses := map[string]*Run{} // by instance, the best solution that agrees with the known answer
	for _, run := range runs {
		if len(run.Solutions) == 0 || againstModel(run) != "" || againstKnown(run) != "" {
			continue
		}
		if held := witnesses[run.Instance.Digest]; held == nil || beats(run, held) {
			witnesses[run.Instance.Digest] = run
		}
	}
	var wrong, broken []Fault
	for _, run := range runs {
		if why := cmp.Or(againstModel(run), againstKnown(run), againstWitness(run, witnesses[run.Instance.Digest])); why != "" {
			wrong = append(wrong, Fault{run, true, why})
		} else if run.Status.Faulty() {
			broken = append(broken, Fault{run, false, run.Error})
		}
	}
	return append(wrong, broken...)
}

func beats(a, b *Run) bool {
	return a.Objective != nil && (b.Objective == nil || a.Instance.Sense.Better(*a.Objective, *b.Objective))
}

func againstModel(run *Run) string {
	if run.Check == nil || run.Check.Rejected == "" {
		return ""
	}
	return "prints a solution that the model rejects: " + run.Check.Rejected
}

func againstKnown(run *Run) string {
	instance := run.Instance
	switch {
	case instance.Known == "":
	case run.Status == Unsatisfiable && instance.Known != KnownUnsat:
		return "claims that there is no solution, but one is known"
	case len(run.Solutions) > 0 && instance.Known == KnownUnsat:
		return "prints a solution, but it is known that there is none"
	case run.Objective == nil || !instance.Known.HasObjective():
	case run.Status == Optimal && instance.Sense.Better(instance.Best, *run.Objective):
		return fmt.Sprintf("claims that %v is optimal, but %v is known", *run.Objective, instance.Best)
	case instance.Known == KnownOptimum && instance.Sense.Better(*run.Objective, instance.Best):
		return fmt.Sprintf("reaches %v, beyond the known optimum %v", *run.Objective, instance.Best)
	}
	return ""
}

func againstWitness(run, witness *Run) string {
	switch {
	case witness == nil:
	case run.Status == Unsatisfiable:
		return fmt.Sprintf("claims that there is no solution, but %q (seed %d) prints one", witness.Config.Name, witness.Seed)
	case run.Status == Optimal && run.Objective != nil && beats(witness, run):
		return fmt.Sprintf("claims that %v is optimal, but %q (seed %d) reaches %v",
			*run.Objective, witness.Config.Name, witness.Seed, *witness.Objective)
	}
	return ""
}
