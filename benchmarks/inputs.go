package benchmarks

import (
	"example.com/portfolio/benchmarks/internal/campaign"
	"example.com/portfolio/benchmarks/internal/suite"
	"example.com/portfolio/internal/outfile"
)

// guardOutputs checks the results file and the command's other output before any
// run is paid for, and returns the guard under which to write that output.
func (r *runFlags) guardOutputs(output string, named []string, instances []suite.Instance, configs []campaign.Config) (outfile.Guard, error) {
	inputs := append(outfile.Guard{}, named...)
	for _, instance := range instances {
		inputs = append(inputs, instance.Sources()...)
	}
	for _, config := range configs {
		inputs = append(inputs, config.Paths()...)
	}
	if err := inputs.CheckAppend(r.Out); err != nil {
		return nil, err
	}
	inputs = append(inputs, r.Out)
	return inputs, inputs.Check(output)
}
