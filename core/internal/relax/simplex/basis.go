package simplex

// basis is a variable for each slot, and the factors of their columns.
type basis struct {
	basic      []int32 // by place. Factoring gives each variable the place of its pivot's slot.
	factors    factors
	factoriser factoriser
	factorWork int  // of the last refactoring
	unfactored bool // the factors do not fit the basis, or are not to be trusted

	structurals, logicals []int32 // the basic columns, and the slots whose logical is basic
}

// isStale holds too once the updates have cost more than factoring did.
func (p *Program) isStale() bool { return p.unfactored || p.factors.overhead > p.factorWork }

// refactor factors the basis, and computes the solution from scratch.
func (p *Program) refactor() {
	work := p.Work
	p.dropIdleRows()
	p.factor()
	p.computeReducedCosts()
	p.computeValues()
	p.factorWork, p.unfactored = p.Work-work, false
}

// factor finds new places. A column that depends on the others makes way for a logical.
func (p *Program) factor() {
	z, n := &p.factoriser, int32(len(p.costs))
	z.columns, p.structurals, p.logicals = z.columns[:0], p.structurals[:0], p.logicals[:0]
	// A tight row that was forgotten leaves a column too many. That must not be the objective.
	if place := p.vars[p.objective].place; place != nowhere {
		p.basic[0], p.basic[place] = p.basic[place], p.basic[0]
	}
	for _, j := range p.basic {
		if j < n {
			z.columns, p.structurals = append(z.columns, p.columns.at(j)), append(p.structurals, j)
		} else if slot := p.rows[j-n].slot; slot != nowhere {
			p.logicals = append(p.logicals, slot)
		}
	}
	z.factorise(len(p.active), p.logicals)
	p.basic = unset(p.basic, len(p.active))
	for k, j := range p.structurals {
		if p.vars[j].place = z.places[k]; z.places[k] != nowhere {
			p.basic[z.places[k]] = j
		} else {
			p.classify(j)
		}
	}
	for slot, j := range p.basic {
		if j == nowhere {
			j = p.logical(p.active[slot])
			if p.vars[j].place == nowhere {
				p.vars[j].weight = 1
			}
			p.seat(j, int32(slot))
		}
	}
	p.Work += 16 * len(p.basic)
}

func (p *Program) seat(j, place int32) { p.basic[place], p.vars[j].place = j, place }

func (p *Program) computeReducedCosts() {
	costs := p.vector[:0]
	for j, cost := range p.costs {
		v := &p.vars[j]
		if v.reduced = cost; v.place != nowhere {
			costs = append(costs, Entry{v.place, cost * dualScale})
		}
	}
	for _, i := range p.active {
		p.vars[p.logical(i)].reduced = 0
	}
	p.vector, p.rho = costs, p.factors.solveTransposed(p.rho, costs)
	for _, dual := range p.rho {
		i, value := p.active[dual.Index], dual.Value/dualScale
		p.vars[p.logical(i)].reduced = -value
		p.Work += 10 + 2*len(p.rows[i].entries)
		for _, e := range p.rows[i].entries {
			p.vars[e.Index].reduced -= float64(value * e.Value)
		}
	}
	for _, j := range p.basic {
		p.vars[j].reduced = 0
	}
	p.Work += 4 * (len(p.costs) + len(p.active))
}

// dualScale lifts the perturbations of the costs well above what a solve neglects.
const dualScale = 1 << 10

// computeValues puts the variables outside the basis at the bounds that make it dual
// feasible, and the others where the rows need them.
func (p *Program) computeValues() {
	p.shift = p.shift[:0]
	rest := func(j int32) {
		if v := &p.vars[j]; v.place == nowhere {
			if to := v.restingValue(); to != v.value {
				v.value = to
				p.noteMoved(j, v)
			}
			if v.value != 0 {
				p.shift = p.appendColumn(p.shift, -v.value, j)
			}
		}
	}
	for j := range p.costs {
		rest(int32(j))
	}
	for _, i := range p.active {
		rest(p.logical(i))
	}
	for _, j := range p.basic {
		p.vars[j].value = 0
	}
	p.vector, p.shift = p.factors.solve(p.vector, p.shift), p.shift[:0]
	for _, e := range p.vector {
		p.vars[p.basic[e.Index]].value = e.Value
	}
	p.scores, p.infeasible = zeroed(p.scores, len(p.basic)), p.infeasible[:0]
	for place, j := range p.basic {
		p.noteMoved(j, &p.vars[j])
		p.price(int32(place), &p.vars[j])
	}
	p.Work += 6*len(p.costs) + 20*len(p.active)
}
