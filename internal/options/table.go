package options

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/portfolio/internal/spelling"
)

// Type is the type of an option's value.
type Type uint8

// The types of option.
const (
	Bool   Type = iota
	Int         // between Min and Max
	Choice      // one of Choices
)

// Option is one row of the table. Values are given as text, as a user writes them.
type Option struct {
	Name     string
	Group    string // the struct that declares it, in lower case
	Type     Type
	Default  string
	Min, Max int64
	Choices  []string
	WholeRun bool // all workers of a run must agree on it
	Help     string

	field []int
}

// Table returns every option, in order of declaration. It must not be changed.
func Table() []Option { return table() }

var table = sync.OnceValue(func() []Option {
	var rows []Option
	for group := range reflect.TypeFor[Options]().Fields() {
		for field := range group.Type.Fields() {
			rows = append(rows, declare(group, field))
		}
	}
	return rows
})

func declare(group, field reflect.StructField) Option {
	o := Option{
		Name:     field.Tag.Get("opt"),
		Group:    strings.ToLower(group.Name),
		Default:  field.Tag.Get("default"),
		WholeRun: field.Tag.Get("scope") == "run",
		Help:     field.Tag.Get("help"),
		field:    slices.Concat(group.Index, field.Index),
	}
	switch field.Type.Kind() {
	case reflect.Bool:
		o.Type = Bool
	case reflect.Int, reflect.Int32, reflect.Int64:
		o.Type = Int
		if _, err := fmt.Sscanf(field.Tag.Get("range"), "%d:%d", &o.Min, &o.Max); err != nil {
			panic("options: " + field.Name + " needs a range")
		}
	case reflect.String:
		o.Type, o.Choices = Choice, strings.Split(field.Tag.Get("choices"), "|")
	default:
		panic("options: " + field.Name + " must be a Boolean, an integer or a choice")
	}
	return o
}

// Lookup returns the option of the given name.
func Lookup(name string) (Option, error) {
	if i := slices.IndexFunc(Table(), func(o Option) bool { return o.Name == name }); i >= 0 {
		return Table()[i], nil
	}
	var names []string
	for _, o := range Table() {
		names = append(names, o.Name)
	}
	return Option{}, fmt.Errorf("unknown option %q%s; \"portfolio strategies\" lists the options", name, spelling.Hint(name, names))
}

// Values describes the values that the option takes, such as "0..64".
func (o Option) Values() string {
	switch o.Type {
	case Bool:
		return "true|false"
	case Int:
		return fmt.Sprintf("%d..%d", o.Min, o.Max)
	default:
		return strings.Join(o.Choices, "|")
	}
}

// Random returns a valid value. Numbers lean to the low end of their range and
// to the default, where behaviour changes most.
func (o Option) Random(rng *rand.Rand) string {
	switch o.Type {
	case Bool:
		return strconv.FormatBool(rng.IntN(2) == 0)
	case Int:
		if rng.IntN(4) == 0 {
			return o.Default
		}
		span := o.Max - o.Min
		for span > 3 && rng.IntN(4) > 0 {
			span /= 8
		}
		return strconv.FormatInt(o.Min+rng.Int64N(max(span, min(3, o.Max-o.Min))+1), 10)
	default:
		return o.Choices[rng.IntN(len(o.Choices))]
	}
}

func (o Option) in(opts *Options) reflect.Value {
	return reflect.ValueOf(opts).Elem().FieldByIndex(o.field)
}

func (o Option) set(opts *Options, value string) error {
	switch o.Type {
	case Bool:
		b, err := strconv.ParseBool(value)
		if err != nil {
			return fmt.Errorf("option %s takes true or false, not %q", o.Name, value)
		}
		o.in(opts).SetBool(b)
	case Int:
		n, err := strconv.ParseInt(value, 10, 64)
		if err != nil || n < o.Min || n > o.Max {
			return fmt.Errorf("option %s takes an integer from %d to %d, not %q", o.Name, o.Min, o.Max, value)
		}
		o.in(opts).SetInt(n)
	case Choice:
		if !slices.Contains(o.Choices, value) {
			return fmt.Errorf("option %s takes one of %s, not %q%s",
				o.Name, strings.Join(o.Choices, ", "), value, spelling.Hint(value, o.Choices))
		}
		o.in(opts).SetString(value)
	}
	return nil
}

// Default returns every option at its default.
func Default() Options { return defaults() }

var defaults = sync.OnceValue(func() Options {
	var opts Options
	for _, o := range Table() {
		if err := o.set(&opts, o.Default); err != nil {
			panic("options: bad default: " + err.Error())
		}
	}
	return opts
})

// Set changes the named option, or says why it cannot.
func (opts *Options) Set(name, value string) error {
	o, err := Lookup(name)
	if err != nil {
		return err
	}
	return o.set(opts, value)
}

// Get returns the value of the named option.
func (opts *Options) Get(name string) (string, error) {
	o, err := Lookup(name)
	if err != nil {
		return "", err
	}
	return fmt.Sprint(o.in(opts).Interface()), nil
}

// Randomise gives each option a random value with the given probability.
func (opts *Options) Randomise(rng *rand.Rand, probability float64) {
	RandomEdits(rng, probability).ApplyTo(opts)
}
