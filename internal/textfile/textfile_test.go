package textfile

import (
	"bytes"
	"compress/gzip"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func packed(t *testing.T, text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.String()
}

func TestEveryFormGivesTheSameText(t *testing.T) {
	clean := strings.Repeat("a café\n\n5 €\n", 3000) // several blocks
	forms := map[string]string{
		"clean":        clean,
		"mark":         byteOrderMark + clean,
		"CRLF":         strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(clean, "\n", "\r"),
		"Windows-1252": strings.NewReplacer("é", "\xe9", "€", "\x80").Replace(clean),
	}
	for name, order := range map[string]unicode.Endianness{"UTF-16LE": unicode.LittleEndian, "UTF-16BE": unicode.BigEndian} {
		for suffix, mark := range map[string]unicode.BOMPolicy{"": unicode.UseBOM, " without a mark": unicode.IgnoreBOM} {
			wide, err := unicode.UTF16(order, mark).NewEncoder().String(forms["CRLF"])
			require.NoError(t, err)
			forms[name+suffix] = wide
		}
	}
	for name, saved := range forms {
		for _, saved := range []string{saved, packed(t, saved)} {
			whole, err := Read(strings.NewReader(saved), 1<<20)
			require.NoError(t, err, name)
			assert.True(t, clean == string(whole), name)
			slow, err := Read(iotest.OneByteReader(strings.NewReader(saved)), 1<<20)
			require.NoError(t, err, name)
			assert.True(t, clean == string(slow), "%s, byte by byte", name)
		}
	}
}

func TestShortTexts(t *testing.T) {
	for saved, want := range map[string]string{
		"": "", "a": "a", "\r": "\n", "\r\r\n": "\n\n", "\xe9": "é", "\xff\xfe": "", byteOrderMark: "", "\ufffd\r": "\ufffd\n",
	} {
		got, err := Read(strings.NewReader(saved), 10)
		require.NoError(t, err)
		assert.Equal(t, want, string(got), "%q", saved)
	}
}

func TestTheLimitCountsUnpackedBytes(t *testing.T) {
	_, err := Read(strings.NewReader(packed(t, strings.Repeat("a", 2048))), 2048)
	require.NoError(t, err)
	_, err = Read(strings.NewReader(packed(t, strings.Repeat("a", 2049))), 2048)
	assert.ErrorIs(t, err, ErrTooLarge)
	assert.ErrorContains(t, err, "the limit is 2 KiB")
}

func TestReadFileNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cut short.gz")
	_, err := ReadFile(path, 100)
	assert.ErrorIs(t, err, fs.ErrNotExist)
	for _, length := range []int{4, 20} {
		require.NoError(t, os.WriteFile(path, []byte(packed(t, "some text")[:length]), 0o600))
		_, err = ReadFile(path, 100)
		assert.EqualError(t, err, path+": cannot unpack gzip: unexpected EOF")
	}
}

func FuzzRead(f *testing.F) {
	f.Add("\xef\xbb\xbfa\r\n\xe9\xe2\x82")
	f.Add("\xff\xfea\x00\x00\xd8")
	f.Fuzz(func(t *testing.T, saved string) {
		whole, err := Read(strings.NewReader(saved), 1<<20)
		if err != nil {
			return
		}
		require.True(t, utf8.Valid(whole))
		require.NotContains(t, string(whole), "\r")
		slow, err := Read(iotest.OneByteReader(strings.NewReader(saved)), 1<<20)
		require.NoError(t, err)
		require.Equal(t, whole, slow)
	})
}
