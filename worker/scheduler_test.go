package worker

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/portfolio/internal/exchange"
	"example.com/portfolio/internal/options"
)

func TestAnImpatientWorkerFadesUnlessItMakesProgress(t *testing.T) {
	turnsOf := func(progresses bool) int {
		r := new(run)
		steady, impatient := &member{opts: options.Default()}, &member{opts: options.Default()}
		steady.run, impatient.run, impatient.opts.TurnPatience = r, r, 4
		queue := newScheduler([]*member{steady, impatient}, 1, 0)
		for range 2000 {
			w := queue.next(true)
			if w.turns++; w == impatient && progresses {
				w.progress.primalGain = 1
			}
			queue.requeue(w, turnTicks)
		}
		return impatient.turns
	}
	assert.InDelta(t, 2000/(1+maxFade), turnsOf(false), 40)
	assert.InDelta(t, 2000*maxBoost/(1+maxBoost), turnsOf(true), 40)
}

func TestNeighbourhoodsYieldTimeWhileTheIncumbentStands(t *testing.T) {
	turnsOf := func(improvesEvery int) int {
		r := new(run)
		r.optimises = true
		prover, improver := &member{opts: options.Default()}, &member{opts: options.Default()}
		prover.run, improver.run, improver.opts.Method = r, r, options.Neighbourhoods
		queue := newScheduler([]*member{prover, improver}, 1, 0)
		for turn := range 2000 {
			if turn%improvesEvery == 0 {
				r.board.Offer(&exchange.Solution{Cost: int64(-turn)})
			}
			w := queue.next(true)
			w.turns++
			queue.requeue(w, turnTicks)
		}
		return improver.turns
	}
	assert.InDelta(t, 2000/(1+maxStaleness), turnsOf(2000), 40)
	assert.InDelta(t, 2000/2, turnsOf(20), 40)
}
