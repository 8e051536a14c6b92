package rundir

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/faultsim/faultsim/internal/shard"
)

// saveEvery bounds the work that a killed run loses.
const saveEvery = time.Second

var (
	errOvertaken         = errors.New("another process has saved this shard meanwhile")
	errFinishedElsewhere = errors.New("another process has finished this shard")
)

// A saver keeps the furthest record of each point, and writes them out now and then.
//
// Two processes may run one shard, as when a requeued task's first try is still alive. Locks are not to be
// trusted on a shared file system, so a saver writes its draft, removes all other drafts of the shard, checks that
// the file is still the one it knows, and renames. A rival that has passed its own check thus loses its draft.
type saver struct {
	mu      sync.Mutex
	dir     *Dir
	path    string
	header  header
	stamp   string // the first line of the file as it was last seen
	records map[int]savedPoint
	encoded map[int]time.Time // for the points under way
	next    time.Time
}

type savedPoint struct {
	done int64
	line []byte
}

func (d *Dir) newSaver(index int, saved *shardFile) *saver {
	s := &saver{
		dir: d, path: d.shardPath(index), header: header{identity: d.identity, Index: index},
		records: map[int]savedPoint{}, encoded: map[int]time.Time{}, next: time.Now().Add(saveEvery),
	}
	s.adopt(saved)
	s.addProcessor(processor())
	return s
}

func (s *saver) addProcessor(name string) {
	if !slices.Contains(s.header.Processors, name) {
		s.header.Processors = append(s.header.Processors, name)
	}
}

// adopt takes over whatever a file has beyond the saver's own records.
func (s *saver) adopt(f *shardFile) {
	s.stamp = f.stamp
	for _, name := range f.Processors {
		s.addProcessor(name)
	}
	for i, w := range f.works {
		if s.isFurther(w) {
			s.records[w.Point] = savedPoint{w.Done.Count(), f.lines[i]}
		}
	}
}

func (s *saver) isFurther(w *shard.Work) bool {
	old, known := s.records[w.Point]
	return !known || w.Done.Count() > old.done
}

func (s *saver) keep(w *shard.Work) {
	if s.isFurther(w) {
		s.records[w.Point] = savedPoint{w.Done.Count(), encodeWork(w)}
	}
}

func (s *saver) note(w *shard.Work, last bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	if last || now.After(s.next) || now.Sub(s.encoded[w.Point]) > saveEvery {
		s.keep(w)
		s.encoded[w.Point] = now
	}
	if now.Before(s.next) {
		return nil
	}
	err := s.save()
	// A large sweep takes a while to write, so it is saved less often.
	s.next = time.Now().Add(max(saveEvery, 50*time.Since(now)))
	return err
}

// drafts is the shard's own folder for them, which stays quick to list however many shards there are.
func (s *saver) drafts() string {
	return filepath.Join(filepath.Dir(s.path), "."+filepath.Base(s.path)+".drafts")
}

// save tries again whenever a rival gets in the way.
func (s *saver) save() (err error) {
	const tries, pause = 20, 10 * time.Millisecond
	for try := range tries {
		time.Sleep(time.Duration(try) * rand.N(pause))
		if err = s.catchUp(); err != nil {
			return err
		}
		err = s.write()
		lostDraft := errors.Is(err, fs.ErrNotExist)
		if !lostDraft && !errors.Is(err, errOvertaken) {
			break
		}
	}
	return err
}

// catchUp adopts what another process has saved. A damaged file has nothing worth keeping.
func (s *saver) catchUp() error {
	stamp := stampOf(s.path)
	if stamp == s.stamp {
		return nil
	}
	f, err := s.dir.readShard(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged):
		s.stamp = stamp
		return nil
	case err != nil:
		return err
	case f.done == 1:
		return errFinishedElsewhere
	}
	s.adopt(f)
	return nil
}

// stampOf returns a file's first line, which holds its checksum, or "".
func stampOf(path string) string {
	line, _ := reread(path, readFirstLine)
	return string(bytes.TrimSuffix(line, []byte("\n")))
}

func readFirstLine(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return bufio.NewReader(f).ReadSlice('\n')
}

func (s *saver) write() error {
	if err := os.Mkdir(s.drafts(), 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	hash := sha256.New()
	_ = s.writeBody(hash) // a hash cannot fail
	first := fmt.Sprintf(firstLine, formatVersion, fmt.Sprintf("%x", hash.Sum(nil)))
	write := func(w io.Writer) error {
		if _, err := io.WriteString(w, first); err != nil {
			return err
		}
		return s.writeBody(w)
	}
	err := place(s.dir.Scenario.Source().Access, s.path, s.drafts(), 0o666, write, s.commit)
	if err == nil {
		s.stamp = first[:len(first)-1]
	}
	return err
}

func (s *saver) writeBody(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	_ = json.NewEncoder(buffered).Encode(s.header)
	for _, point := range slices.Sorted(maps.Keys(s.records)) {
		_, _ = buffered.Write(s.records[point].line)
	}
	return buffered.Flush() // which reports a failed Write too
}

// commit also clears what a killed run left half written.
func (s *saver) commit(draft, path string) error {
	others, _ := os.ReadDir(s.drafts())
	for _, other := range others {
		if other.Name() != filepath.Base(draft) {
			_ = os.Remove(filepath.Join(s.drafts(), other.Name()))
		}
	}
	if stampOf(path) != s.stamp {
		return errOvertaken
	}
	return replace(draft, path)
}

// close saves for the last time.
func (s *saver) close() error {
	err := s.save()
	_ = os.Remove(s.drafts()) // unless a rival is using it
	return err
}
