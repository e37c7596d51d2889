package bus

import (
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"
)

// serverLog passes on what an operator may need. NATS warns of much that is routine in an election.
type serverLog struct {
	*slog.Logger
	fatal chan error

	mu sync.Mutex
	// A node with the wrong token knocks several times a second. So there are at most burst warnings in each minute.
	minute   time.Time
	warnings int
}

func (l *serverLog) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
	l.Errorf(format, args...)
}

func (l *serverLog) Errorf(format string, args ...any) {
	// A peer that is down gives one of these a second, and shows in the cluster's status.
	if strings.HasPrefix(format, "Error trying to connect to route") || !l.mayWarn() {
		l.Noticef(format, args...)
		return
	}
	l.Warn("nats", "said", fmt.Sprintf(format, args...))
}

func (l *serverLog) mayWarn() bool {
	const burst = 5
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Since(l.minute) > time.Minute {
		l.minute = time.Now()
		l.warnings = 0
	}
	l.warnings++
	return l.warnings <= burst
}

func (l *serverLog) Warnf(format string, args ...any) { l.Noticef(format, args...) }

func (l *serverLog) Noticef(format string, args ...any) {
	l.Debug("nats", "said", fmt.Sprintf(format, args...))
}

func (*serverLog) Debugf(string, ...any) {}
func (*serverLog) Tracef(string, ...any) {}
