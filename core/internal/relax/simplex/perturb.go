package simplex

// Perturb multiplies the small costs that break ties. Those of wide columns start too small
// for a program with very many ties, and large ones leave an error in the multipliers, so
// a caller may solve with them raised, and then lower them and solve again.
func (p *Program) Perturb(factor float64) {
	for j := range p.costs {
		if int32(j) != p.objective {
			p.costs[j] *= factor
		}
	}
	p.unfactored = true
	p.Work += len(p.costs)
}
