package arithmetic_test

import "testing"

func TestTimes(t *testing.T)             { checkSmall(t, "int_times", 5, 6, 20) }
func TestTimesNearOverflow(t *testing.T) { checkExtreme(t, "int_times") }
