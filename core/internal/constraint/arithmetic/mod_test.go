package arithmetic_test

import "testing"

func TestMod(t *testing.T)             { checkSmall(t, "int_mod", 12, 5, 5) }
func TestModNearOverflow(t *testing.T) { checkExtreme(t, "int_mod") }
