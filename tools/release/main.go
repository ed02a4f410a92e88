// Command release builds the archives of a release, from the top of a checkout:
//
//	go run ./tools/release 0.1.0
//
// It writes one archive for each platform, and their checksums, into dist/.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"time"
)

type platform struct{ os, arch string }

var platforms = []platform{
	{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"},
}

// shipped is what an archive holds beside the program.
var shipped = []string{"LICENSE", "README.md", "docs", "examples"}

// file is an entry of an archive.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// stamp dates every entry, so that the same source gives the same archive.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 || !regexp.MustCompile(`^\d+\.\d+\.\d+(-[\w.]+)?$`).MatchString(os.Args[1]) {
		log.Fatal("usage: go run ./tools/release VERSION, with a version such as 0.1.0")
	}
	if err := release(os.Args[1], "dist"); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version, dir string) error {
	common, err := gather(os.DirFS("."))
	if err != nil {
		return fmt.Errorf("run this from the top of a checkout: %w", err)
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, p := range platforms {
		program, err := build(p, version)
		if err != nil {
			return err
		}
		name, archive, err := pack(p, version, append([]file{program}, common...))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), archive, 0o644); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(dir, name))
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o644)
}

func gather(checkout fs.FS) (files []file, err error) {
	for _, root := range shipped {
		err = errors.Join(err, fs.WalkDir(checkout, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(checkout, name)
			files = append(files, file{name, 0o644, data})
			return err
		}))
	}
	return files, err
}

func build(p platform, version string) (file, error) {
	scratch, err := os.MkdirTemp("", "portfolio-release")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(scratch)
	name := "portfolio"
	if p.os == "windows" {
		name += ".exe"
	}
	binary := filepath.Join(scratch, name)
	compiler := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w -X main.version="+version, "-o", binary, "./cmd/portfolio")
	compiler.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	if output, err := compiler.CombinedOutput(); err != nil {
		return file{}, fmt.Errorf("building for %s/%s: %w\n%s", p.os, p.arch, err, output)
	}
	data, err := os.ReadFile(binary)
	return file{name, 0o755, data}, err
}

// pack returns an archive in the platform's usual format, with the files in one folder.
func pack(p platform, version string, files []file) (name string, archive []byte, err error) {
	folder := fmt.Sprintf("portfolio-%s-%s-%s", version, p.os, p.arch)
	extension, write := ".tar.gz", writeTar
	if p.os == "windows" {
		extension, write = ".zip", writeZip
	}
	var buffer bytes.Buffer
	err = write(&buffer, folder, files)
	return folder + extension, buffer.Bytes(), err
}

func writeTar(w io.Writer, folder string, files []file) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range files {
		header := tar.Header{Name: path.Join(folder, f.name), Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: stamp}
		if err := archive.WriteHeader(&header); err != nil {
			return err
		}
		if _, err := archive.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, folder string, files []file) error {
	archive := zip.NewWriter(w)
	for _, f := range files {
		header := zip.FileHeader{Name: path.Join(folder, f.name), Method: zip.Deflate, Modified: stamp}
		header.SetMode(f.mode)
		entry, err := archive.CreateHeader(&header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return archive.Close()
}
