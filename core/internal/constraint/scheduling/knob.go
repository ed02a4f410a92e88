package scheduling

import (
	"os"
	"strconv"
)

func knob(name string, v int64) int64 {
	if n, err := strconv.ParseInt(os.Getenv("K_"+name), 10, 64); err == nil {
		return n
	}
	return v
}
