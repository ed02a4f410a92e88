package prooftest

import (
	"fmt"
	"math/big"
	"strings"
)

// constraint is Σ coef · variable ≥ degree, where no coefficient is 0.
type constraint struct {
	coefs  map[string]*big.Int
	degree *big.Int
}

// assignment gives some variables the value 0 or 1.
type assignment map[string]int64

var one = big.NewInt(1)

func newConstraint() constraint { return constraint{map[string]*big.Int{}, new(big.Int)} }

func number(word string) *big.Int {
	n, ok := new(big.Int).SetString(word, 10)
	if !ok {
		panic(rejection(fmt.Sprintf("%q is no number", word)))
	}
	return n
}

func (c constraint) addLiteral(coef *big.Int, literal string) {
	name, negated := strings.CutPrefix(literal, "~")
	sum := new(big.Int).Set(coef)
	if negated {
		c.degree.Sub(c.degree, coef)
		sum.Neg(sum)
	}
	if had := c.coefs[name]; had != nil {
		sum.Add(sum, had)
	}
	if c.coefs[name] = sum; sum.Sign() == 0 {
		delete(c.coefs, name)
	}
}

// parse reads a constraint, and returns the words after it.
func parse(words []string) (constraint, []string) {
	c := newConstraint()
	for ; words[0] != ">="; words = words[2:] {
		c.addLiteral(number(words[0]), words[1])
	}
	c.degree.Add(c.degree, number(words[1]))
	return c, words[2:]
}

func (c constraint) times(k *big.Int) constraint { return newConstraint().plus(k, c) }

// plus changes c, and returns it.
func (c constraint) plus(k *big.Int, d constraint) constraint {
	for name, coef := range d.coefs {
		c.addLiteral(new(big.Int).Mul(k, coef), name)
	}
	c.degree.Add(c.degree, new(big.Int).Mul(k, d.degree))
	return c
}

func (c constraint) not() constraint {
	not := c.times(big.NewInt(-1))
	not.degree.Add(not.degree, one)
	return not
}

// given returns c with a value in place of a variable.
func (c constraint) given(name string, value int64) constraint {
	d := c.times(one)
	if coef := d.coefs[name]; coef != nil {
		d.degree.Sub(d.degree, coef.Mul(coef, big.NewInt(value)))
		delete(d.coefs, name)
	}
	return d
}

func (c constraint) slack(a assignment) *big.Int {
	slack := new(big.Int).Neg(c.degree)
	for name, coef := range c.coefs {
		if value, assigned := a[name]; value == 1 || !assigned && coef.Sign() > 0 {
			slack.Add(slack, coef)
		}
	}
	return slack
}

// violated reports whether no values of the other variables satisfy c.
func (c constraint) violated(a assignment) bool { return c.slack(a).Sign() < 0 }

// propagate assigns the variables that c forces. As in CakePB, a violated one forces them all.
func (c constraint) propagate(a assignment) {
	slack := c.slack(a)
	for name, coef := range c.coefs {
		if _, assigned := a[name]; !assigned && (slack.Sign() < 0 || coef.CmpAbs(slack) > 0) {
			a[name] = int64(max(coef.Sign(), 0))
		}
	}
}

func (c constraint) isDecided(a assignment) bool {
	for name := range c.coefs {
		if _, assigned := a[name]; !assigned {
			return false
		}
	}
	return true
}

func (c constraint) implies(d constraint) bool {
	return c.violated(nil) || d.not().violated(nil) || d.not().plus(one, c).violated(nil)
}
