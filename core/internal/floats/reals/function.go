package reals

import "math"

// Function is a function of one variable, with enclosures of it and of two derivatives.
type Function struct {
	domain Interval
	at     func(float64) float64
	// These take a part of the domain. Of bend, the second derivative, only the sign counts.
	image, slope, bend func(Interval) Interval
	// least, if there are poles, bounds the size of the values from below. The image cannot.
	least func(Interval) float64
}

// near encloses a result of package math, whose errors are a few units in the last place.
func near(v float64) Interval {
	if math.IsInf(v, 0) || v == 0 {
		return Point(v)
	}
	margin := float64(math.Abs(v)*0x1p-48) + math.SmallestNonzeroFloat64
	return Interval{v - margin, v + margin}
}

// monotone returns the image under a function that only rises or only falls.
func monotone(f func(float64) float64) func(Interval) Interval {
	return func(x Interval) Interval { return near(f(x.Lo)).Hull(near(f(x.Hi))) }
}

var (
	one       = Point(1)
	positive  = Interval{0, infinity}
	plusMinus = Interval{-1, 1}
	sqrt      = monotone(math.Sqrt)
	sinh      = monotone(math.Sinh)
)

func convex(Interval) Interval     { return one }
func concave(Interval) Interval    { return one.Neg() }
func identity(x Interval) Interval { return x }
func square(x Interval) Interval   { return x.Abs().Times(x.Abs()) }
func cosh(x Interval) Interval     { return monotone(math.Cosh)(x.Abs()) }

// exp allows for results that are too small to be held.
func exp(x Interval) Interval {
	y := monotone(math.Exp)(x)
	return Interval{max(y.Lo, 0), max(y.Hi, 1e-300)}
}

// overRoot returns 1/√x.
func overRoot(x Interval) Interval { return sqrt(Interval{max(x.Lo, 0), max(x.Hi, 0)}).inverse() }

// passes reports whether x may hold phase + k · period, for some integer k.
func passes(x Interval, phase, period float64) bool {
	margin := float64(x.Magnitude()*0x1p-48) + 0x1p-48
	return !(math.Ceil((x.Lo-margin-phase)/period) > math.Floor((x.Hi+margin-phase)/period))
}

// wave returns the image under the sine or the cosine, which has a crest at the given phase.
func wave(f func(float64) float64, crest float64) func(Interval) Interval {
	return func(x Interval) Interval {
		if !x.IsFinite() {
			return plusMinus
		}
		margin := float64(x.Magnitude() * 0x1p-50) // near a zero, the error is not relative
		y := monotone(f)(x).Plus(Interval{-margin, margin})
		if passes(x, crest, 2*math.Pi) {
			y.Hi = 1
		}
		if passes(x, crest+math.Pi, 2*math.Pi) {
			y.Lo = -1
		}
		return y.Meet(plusMinus)
	}
}

var sin, cos = wave(math.Sin, math.Pi/2), wave(math.Cos, 0)

func leastTan(x Interval) float64 { return sin(x).Abs().Times(cos(x).Abs().inverse()).Lo }

func tan(x Interval) Interval {
	if passes(x, math.Pi/2, math.Pi) {
		return All()
	}
	end := func(v float64) Interval { return sin(Point(v)).Times(cos(Point(v)).inverse()) }
	return end(x.Lo).Hull(end(x.Hi))
}

func rising(domain Interval, f func(float64) float64, slope, bend func(Interval) Interval) *Function {
	return &Function{domain, f, monotone(f), slope, bend, nil}
}

// logarithm takes the natural logarithm of its base. Near 1, math.Log2 has an absolute error.
func logarithm(f func(float64) float64, ofBase Interval) *Function {
	image := func(x Interval) Interval {
		if x.Hi == 0 {
			return Point(-infinity)
		}
		return monotone(math.Log)(x).Over(ofBase)
	}
	return &Function{positive, f, image, func(x Interval) Interval { return x.Times(ofBase).inverse() }, concave, nil}
}

func arcSlope(x Interval) Interval { return overRoot(one.minus(square(x))) }

// arc returns the image under math.Asin or math.Acos, which lose half their digits near ±1.
func arc(f func(float64) float64) func(Interval) Interval {
	end := func(v float64) Interval {
		margin := min(0x1p-24, float64(arcSlope(Point(v)).Hi*0x1p-50))
		return near(f(v)).Plus(Interval{-margin, margin})
	}
	return func(x Interval) Interval { return end(x.Lo).Hull(end(x.Hi)) }
}

// Functions holds the functions by their names in FlatZinc.
var Functions = map[string]*Function{
	"float_sqrt":  rising(positive, math.Sqrt, func(x Interval) Interval { return overRoot(x).Times(Point(0.5)) }, concave),
	"float_exp":   {All(), math.Exp, exp, exp, convex, nil},
	"float_ln":    logarithm(math.Log, one),
	"float_log10": logarithm(math.Log10, near(math.Ln10)),
	"float_log2":  logarithm(math.Log2, near(math.Ln2)),
	"float_sin":   {All(), math.Sin, sin, cos, func(x Interval) Interval { return sin(x).Neg() }, nil},
	"float_cos": {
		All(), math.Cos, cos,
		func(x Interval) Interval { return sin(x).Neg() }, func(x Interval) Interval { return cos(x).Neg() }, nil,
	},
	"float_tan":   {All(), math.Tan, tan, func(x Interval) Interval { return tanSlope(tan(x)) }, tan, leastTan},
	"float_asin":  {plusMinus, math.Asin, arc(math.Asin), arcSlope, identity, nil},
	"float_acos":  {plusMinus, math.Acos, arc(math.Acos), func(x Interval) Interval { return arcSlope(x).Neg() }, Interval.Neg, nil},
	"float_atan":  rising(All(), math.Atan, func(x Interval) Interval { return one.Plus(square(x)).inverse() }, Interval.Neg),
	"float_sinh":  rising(All(), math.Sinh, cosh, identity),
	"float_cosh":  {All(), math.Cosh, cosh, sinh, convex, nil},
	"float_tanh":  rising(All(), math.Tanh, func(x Interval) Interval { return square(cosh(x)).inverse() }, Interval.Neg),
	"float_asinh": rising(All(), math.Asinh, func(x Interval) Interval { return overRoot(one.Plus(square(x))) }, Interval.Neg),
	"float_acosh": rising(Interval{1, infinity}, math.Acosh, func(x Interval) Interval { return overRoot(square(x).minus(one)) }, concave),
	"float_atanh": rising(plusMinus, math.Atanh, func(x Interval) Interval { return one.minus(square(x)).Meet(positive).inverse() }, identity),
}

// tanSlope takes the image of the tangent. Across a pole there is no slope to speak of.
func tanSlope(image Interval) Interval {
	if !image.IsFinite() {
		return All()
	}
	return one.Plus(square(image))
}

// Power returns x^k. Unless k is an integer, x is not negative.
func Power(k float64) *Function {
	derivative := func(factor Interval, order float64) func(Interval) Interval {
		return func(x Interval) Interval {
			if k < 0 && x.Lo < 0 && x.Hi > 0 {
				return All()
			}
			exponent := Point(k).minus(Point(order))
			return power(x, exponent.Lo).Hull(power(x, exponent.Hi)).Times(factor)
		}
	}
	f := &Function{
		domain: All(), at: func(x float64) float64 { return math.Pow(x, k) }, image: func(x Interval) Interval { return power(x, k) },
		slope: derivative(Point(k), 1), bend: derivative(Point(k).Times(Point(k).minus(one)), 2),
	}
	if k < 0 {
		f.least = func(x Interval) float64 { return power(x.Abs(), k).Lo }
	}
	if k != math.Trunc(k) {
		f.domain = positive
	}
	return f
}

func power(x Interval, k float64) Interval {
	const mostFactors = 64
	switch odd := math.Mod(k, 2) != 0 && k == math.Trunc(k); {
	case k == 0:
		return one
	case k < 0 && x == Point(0):
		return Point(infinity)
	case k < 0:
		return power(x, -k).inverse()
	case odd && x.Hi <= 0 && x.Lo < 0:
		return power(x.Neg(), k).Neg()
	case odd && x.Lo < 0:
		return Interval{-power(Point(-x.Lo), k).Hi, power(Point(x.Hi), k).Hi}
	case k == math.Trunc(k) && k <= mostFactors:
		product := one
		for range int(k) {
			product = product.Times(x.Abs())
		}
		return product
	}
	return exp(monotone(math.Log)(x.Abs()).Times(Point(k)))
}
