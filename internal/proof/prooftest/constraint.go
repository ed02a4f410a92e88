package prooftest

import (
	"fmt"
	"math/big"
	"strings"
)

// Constraint is Σ coef · variable ≥ degree, where no coefficient is 0.
type Constraint struct {
	coefs  map[string]*big.Int
	degree *big.Int
}

// Assignment gives some variables the value 0 or 1.
type Assignment map[string]int64

var one = big.NewInt(1)

func newConstraint() Constraint { return Constraint{map[string]*big.Int{}, new(big.Int)} }

func number(word string) *big.Int {
	n, ok := new(big.Int).SetString(word, 10)
	if !ok {
		panic(rejection(fmt.Sprintf("%q is no number", word)))
	}
	return n
}

func (c Constraint) addLiteral(coef *big.Int, literal string) {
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
func parse(words []string) (Constraint, []string) {
	c := newConstraint()
	for ; words[0] != ">="; words = words[2:] {
		c.addLiteral(number(words[0]), words[1])
	}
	c.degree.Add(c.degree, number(words[1]))
	return c, words[2:]
}

func (c Constraint) times(k *big.Int) Constraint { return newConstraint().plus(k, c) }

// plus changes c, and returns it.
func (c Constraint) plus(k *big.Int, d Constraint) Constraint {
	for name, coef := range d.coefs {
		c.addLiteral(new(big.Int).Mul(k, coef), name)
	}
	c.degree.Add(c.degree, new(big.Int).Mul(k, d.degree))
	return c
}

func (c Constraint) not() Constraint {
	not := c.times(big.NewInt(-1))
	not.degree.Add(not.degree, one)
	return not
}

// given returns c with a value in place of a variable.
func (c Constraint) given(name string, value int64) Constraint {
	d := c.times(one)
	if coef := d.coefs[name]; coef != nil {
		d.degree.Sub(d.degree, coef.Mul(coef, big.NewInt(value)))
		delete(d.coefs, name)
	}
	return d
}

func (c Constraint) slack(a Assignment) *big.Int {
	slack := new(big.Int).Neg(c.degree)
	for name, coef := range c.coefs {
		if value, assigned := a[name]; value == 1 || !assigned && coef.Sign() > 0 {
			slack.Add(slack, coef)
		}
	}
	return slack
}

// Violated reports whether no values of the other variables satisfy c.
func (c Constraint) Violated(a Assignment) bool { return c.slack(a).Sign() < 0 }

// Propagate assigns the variables that c forces. As in CakePB, a violated one forces them all.
func (c Constraint) Propagate(a Assignment) {
	slack := c.slack(a)
	for name, coef := range c.coefs {
		if _, assigned := a[name]; !assigned && (slack.Sign() < 0 || coef.CmpAbs(slack) > 0) {
			a[name] = int64(max(coef.Sign(), 0))
		}
	}
}

// Open returns the first variable of c, by name, that has no value, or "".
func (c Constraint) Open(a Assignment) (first string) {
	for name := range c.coefs {
		if _, assigned := a[name]; !assigned && (first == "" || name < first) {
			first = name
		}
	}
	return first
}

func (c Constraint) implies(d Constraint) bool {
	return c.Violated(nil) || d.not().Violated(nil) || d.not().plus(one, c).Violated(nil)
}
