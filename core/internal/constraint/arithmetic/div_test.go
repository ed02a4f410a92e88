package arithmetic_test

import "testing"

func TestDiv(t *testing.T)             { checkSmall(t, "int_div", 14, 5, 7) }
func TestDivNearOverflow(t *testing.T) { checkExtreme(t, "int_div") }
