package arithmetic_test

import "testing"

func TestPow(t *testing.T)             { checkSmall(t, "int_pow", 4, 4, 28) }
func TestPowNearOverflow(t *testing.T) { checkExtreme(t, "int_pow") }
