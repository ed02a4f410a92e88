package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/portfolio/benchmarks/internal/results"
)

// asText keeps a spreadsheet from running a user's text as a formula.
func asText(text string) string {
	if start := strings.TrimLeft(text, " "); start != "" && strings.ContainsAny(start[:1], "=+-@\t\r\n") {
		return "'" + text
	}
	return text
}

func asNumber(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func encodeCSV(records [][]string) []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer takes all
	return out.Bytes()
}

// RunsCSV has a line for each run.
func (s *Study) RunsCSV() []byte {
	stats := []string{"objectiveBound", "failures", "nodes", "propagations", "ticks", "llgAttempts", "llgLearnedRows"}
	for _, stat := range s.stats {
		for name := range strings.SplitSeq(stat, "/") {
			if !slices.Contains(stats, name) {
				stats = append(stats, name)
			}
		}
	}
	header := []string{"problem", "instance", "configuration", "seed", "status", "seconds", "cpuSeconds", "peakMiB", "par2", "objective"}
	for _, stat := range stats {
		header = append(header, asText(stat))
	}
	records := [][]string{header}
	s.each(func(i *instance, c *column, run *results.Run) {
		status, objective := string(run.Status), ""
		if s.wrong[run] {
			status = "wrong"
		}
		if run.Objective != nil {
			objective = run.Objective.String()
		}
		record := []string{
			asText(i.Problem), asText(i.Name), asText(c.Name), strconv.FormatUint(run.Seed, 10), status,
			asNumber(run.Seconds), asNumber(run.CPUSeconds), asNumber(run.PeakMiB), asNumber(s.par2(run)), objective,
		}
		for _, stat := range stats {
			value, ok := run.Stats.Number(stat)
			if !ok {
				value = math.NaN()
			}
			record = append(record, asNumber(value))
		}
		records = append(records, record)
	})
	return encodeCSV(records)
}

// CSV has the table's figures unrounded, and each interval in two columns of its own.
// The p-values of the tests come last.
func (t Table) CSV() []byte {
	records := make([][]string, 1+len(t.Rows))
	for column, name := range t.Header {
		intervals := slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[column].Interval() != "" })
		if records[0] = append(records[0], asText(name)); intervals {
			records[0] = append(records[0], asText(name)+" low", asText(name)+" high")
		}
		for i, row := range t.Rows {
			switch cell, record := row[column], &records[i+1]; {
			case !cell.Numeric():
				*record = append(*record, asText(cell.text))
			case intervals:
				*record = append(*record, asNumber(cell.figure.Value), asNumber(cell.figure.Low), asNumber(cell.figure.High))
			default:
				*record = append(*record, asNumber(cell.figure.Value))
			}
		}
	}
	for column, name := range t.Header {
		if !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[column].p != nil }) {
			continue
		}
		records[0] = append(records[0], asText(name)+" p")
		for i, row := range t.Rows {
			records[i+1] = append(records[i+1], asNumber(*cmp.Or(row[column].p, new(math.NaN()))))
		}
	}
	return encodeCSV(records)
}
