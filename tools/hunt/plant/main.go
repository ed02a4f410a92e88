// Command plant shows that the hunt can fail. It plants subtle bugs in the solver,
// one at a time, and reports which of them the hunt catches. The sources are not
// touched: one build with an overlay holds every bug, each behind a switch.
//
//	go run ./tools/hunt/plant [name ...]
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// switchName is the environment variable that names the bug to plant.
const switchName = "PLANTED_BUG"

var (
	small = flag.String("small", "30000", "the most small models to try on each bug")
	large = flag.String("large", "1000", "the most large models to try on each bug")
	long  = flag.String("long", "20", "the most long models to try on each bug")

	unbounded = flag.String("unbounded", "3000", "the most models without bounds to try on each bug")

	proofs = flag.String("proofs", "", "try only certificates, of so many models, on each bug")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := run(flag.Args()); err != nil {
		log.Fatal("plant: ", err)
	}
}

func run(names []string) error {
	scratch, err := os.MkdirTemp("", "plant")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	hunt, err := buildHunt(scratch)
	if err != nil {
		return err
	}
	if failure, err := firstFailure(hunt, "none"); err != nil {
		return err
	} else if failure != "" {
		return fmt.Errorf("the hunt fails with no bug planted: %s", failure)
	}
	planted, caught := 0, 0
	for _, b := range bugs {
		if len(names) > 0 && !slices.Contains(names, b.name) {
			continue
		}
		planted++
		failure, err := firstFailure(hunt, b.name)
		if err != nil {
			return err
		} else if failure != "" {
			caught++
		} else {
			failure = "MISSED"
		}
		fmt.Printf("%-34s %.100s\n", b.name, failure)
	}
	fmt.Printf("caught %d of %d\n", caught, planted)
	if caught < planted {
		return fmt.Errorf("the hunt missed %d", planted-caught)
	}
	return nil
}

// buildHunt returns the path of a hunt that holds all the bugs.
func buildHunt(scratch string) (string, error) {
	overlay, err := writeOverlay(scratch)
	if err != nil {
		return "", err
	}
	hunt := filepath.Join(scratch, "hunt.exe")
	output, err := exec.Command("go", "build", "-tags", "checked", "-overlay", overlay, "-o", hunt, "./tools/hunt").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return hunt, nil
}

// writeOverlay returns the path of an overlay for "go build" that holds all the bugs.
func writeOverlay(scratch string) (string, error) {
	texts, err := editedFiles(filepath.Join("core", "internal"))
	if err != nil {
		return "", err
	}
	replace := map[string]string{}
	for path, text := range texts {
		replace[path] = filepath.Join(scratch, fmt.Sprint(len(replace), ".go"))
		if err := os.WriteFile(replace[path], []byte(text), 0o644); err != nil {
			return "", err
		}
	}
	overlay := filepath.Join(scratch, "overlay.json")
	listing, _ := json.Marshal(map[string]any{"Replace": replace}) // strings always encode
	return overlay, os.WriteFile(overlay, listing, 0o644)
}

// editedFiles returns the new text of each file that has a bug, and of one more
// file for each bug, which declares its switch.
func editedFiles(root string) (map[string]string, error) {
	texts := map[string]string{}
	for i, b := range bugs {
		path := filepath.Join(root, b.file)
		if texts[path] == "" {
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, fmt.Errorf("%w; run from the root of the repository", err)
			}
			texts[path] = string(text)
		}
		if n := strings.Count(texts[path], b.old); n != 1 {
			return nil, fmt.Errorf("bug %s: %s has %q %d times, not once; bring bugs.go up to date", b.name, path, b.old, n)
		}
		variable, directory := fmt.Sprint("bug", i), filepath.Dir(path)
		texts[path] = strings.Replace(texts[path], b.old, strings.ReplaceAll(b.new, "BUG", variable), 1)
		texts[filepath.Join(directory, variable+".go")] = fmt.Sprintf(
			"package %s\nimport \"os\"\nvar %s = map[string]int64{%q: 1}[os.Getenv(%q)]\n",
			filepath.Base(directory), variable, b.name, switchName)
	}
	return texts, nil
}

var failureLine = regexp.MustCompile(`(?m)^% (\w+ model \d+: .*)`)

// firstFailure returns the hunt's complaint about a bug, or "" if it has none.
func firstFailure(hunt, name string) (string, error) {
	models := []string{"-small", *small, "-large", *large, "-long", *long, "-unbounded", *unbounded}
	if *proofs != "" {
		models = []string{"-proofs", *proofs}
	}
	command := exec.Command(hunt, append(models, "-gecode=false", "-failures", "1", "-shrink", "0")...)
	command.Env = append(os.Environ(), switchName+"="+name)
	output, err := command.CombinedOutput()
	if found := failureLine.FindSubmatch(output); found != nil {
		return string(found[1]), nil
	} else if err != nil {
		return "", fmt.Errorf("bug %s: %w\n%s", name, err, output)
	}
	return "", nil
}
