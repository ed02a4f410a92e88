package tune

import (
	"errors"
	"math/rand/v2"
	"slices"

	"example.com/portfolio/benchmarks/internal/suite"
)

// heldOutPart is one in how many are held out.
const heldOutPart = 3

// split sets instances aside that tuning never sees. Instances of one problem
// are alike, so whole problems are held out if byProblem and there are enough;
// otherwise a part of each problem is. Both lists take the problems in turn, so
// that any beginning of one is a fair sample.
func split(instances []suite.Instance, byProblem bool, rng *rand.Rand) (training, heldOut []suite.Instance, whole bool, err error) {
	if len(instances) < 2 {
		return nil, nil, false, errors.New("tuning needs at least two instances, one of them to hold out")
	}
	var problems [][]suite.Instance
	index := map[string]int{}
	for _, instance := range instances {
		if _, known := index[instance.Problem]; !known {
			index[instance.Problem], problems = len(problems), append(problems, nil)
		}
		problems[index[instance.Problem]] = append(problems[index[instance.Problem]], instance)
	}
	shuffle(problems, rng)
	for _, problem := range problems {
		shuffle(problem, rng)
	}
	if byProblem && len(problems) >= heldOutPart || len(problems) == len(instances) {
		n := part(len(problems))
		return interleave(problems[n:]), interleave(problems[:n]), true, nil
	}
	var seen, unseen [][]suite.Instance
	for _, problem := range problems {
		n := part(len(problem))
		seen, unseen = append(seen, problem[n:]), append(unseen, problem[:n])
	}
	return interleave(seen), interleave(unseen), false, nil
}

// part is how many of n are held out: none of one, and one of two.
func part(n int) int { return (n + 1) / heldOutPart }

func shuffle[T any](list []T, rng *rand.Rand) {
	rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

func interleave(groups [][]suite.Instance) (all []suite.Instance) {
	groups = slices.Clone(groups)
	for round := 0; len(groups) > 0; round++ {
		groups = slices.DeleteFunc(groups, func(group []suite.Instance) bool { return len(group) <= round })
		for _, group := range groups {
			all = append(all, group[round])
		}
	}
	return all
}
