// Package digest names things by their content.
package digest

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// size is the number of bytes kept. At 80 bits a clash within one study is out of the question.
const size = 10

// Of returns the digest of a list of texts.
func Of(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:size])
}

// File returns the digest of a file's content.
func File(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)[:size]), nil
}

// Tree returns the digest of the names and contents of the files below dir.
func Tree(dir string) (string, error) {
	var parts []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := File(filepath.Join(dir, name))
		parts = append(parts, name, content)
		return err
	})
	return Of(parts...), err
}
