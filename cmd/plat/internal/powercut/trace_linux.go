package powercut

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// ErrUnsupported means that the system does not let a program be traced.
var ErrUnsupported = errors.New("ptrace is not allowed here, or Linux is older than 5.3")

const (
	traceOptions = unix.PTRACE_O_TRACESYSGOOD | unix.PTRACE_O_TRACECLONE | unix.PTRACE_O_EXITKILL
	// syscallStop is the signal that PTRACE_O_TRACESYSGOOD reports at a system call.
	syscallStop = unix.SIGTRAP | 0x80
)

// Program is a running program whose threads, though not its children, are recorded.
type Program struct {
	process *os.Process
	done    chan struct{}
	err     error
}

// Start runs a program, with its standard output and error going to out.
func (d *Disk) Start(out *os.File, args ...string) (*Program, error) {
	p := &Program{done: make(chan struct{})}
	started := make(chan error)
	go func() {
		// Only the thread that starts a tracee may trace it. It ends with this goroutine, and kills what is left.
		runtime.LockOSThread()
		defer close(p.done)
		err := p.start(out, args)
		started <- err
		if err == nil {
			t := tracer{disk: d, leader: p.process.Pid, calls: map[int]*call{}}
			p.err = t.run()
		}
	}()
	return p, <-started
}

func (p *Program) start(out *os.File, args []string) (err error) {
	attributes := &os.ProcAttr{Files: []*os.File{nil, out, out}, Sys: &syscall.SysProcAttr{Ptrace: true}}
	p.process, err = os.StartProcess(args[0], args, attributes)
	if errors.Is(err, unix.EPERM) || errors.Is(err, unix.ENOSYS) {
		return ErrUnsupported
	}
	if err != nil {
		return err
	}
	pid := p.process.Pid
	if _, _, err := awaitStop(pid); err != nil {
		return err
	}
	if _, err := syscallOf(pid); err != nil {
		_ = p.process.Kill()
		_, _ = p.process.Wait()
		return ErrUnsupported
	}
	if err := unix.PtraceSetOptions(pid, traceOptions); err != nil {
		return err
	}
	return unix.PtraceSyscall(pid, 0)
}

// Signal does nothing to a program that has ended.
func (p *Program) Signal(signal os.Signal) { _ = p.process.Signal(signal) }

// Wait returns an error unless the program exits with 0 and was recorded to its end.
func (p *Program) Wait() error {
	<-p.done
	return p.err
}

type tracer struct {
	disk   *Disk
	leader int
	// calls has the system call that each thread is in.
	calls map[int]*call
}

func (t *tracer) run() error {
	for {
		thread, status, err := awaitStop(-1)
		if err != nil {
			return err
		}
		if !status.Stopped() && thread == t.leader {
			return exitError(status)
		}
		if !status.Stopped() {
			continue
		}
		signal := status.StopSignal()
		if signal == syscallStop {
			// A thread can be killed while it is stopped, and its files go with it.
			err := t.atSyscall(thread)
			if err != nil && !errors.Is(err, unix.ESRCH) && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		// These come from tracing, and are not for the program.
		if signal == syscallStop || signal == unix.SIGTRAP || signal == unix.SIGSTOP {
			signal = 0
		}
		if err := unix.PtraceSyscall(thread, int(signal)); err != nil && !errors.Is(err, unix.ESRCH) {
			return err
		}
	}
}

func (t *tracer) atSyscall(thread int) error {
	info, err := syscallOf(thread)
	if err != nil {
		return err
	}
	if info.op == unix.PTRACE_SYSCALL_INFO_ENTRY {
		c := &call{thread: thread, number: info.numberOrResult, args: info.args}
		t.calls[thread] = c
		return t.disk.enter(c)
	}
	c := t.calls[thread]
	delete(t.calls, thread)
	if c == nil || int64(info.numberOrResult) < 0 {
		return nil
	}
	return t.disk.leave(c)
}

// awaitStop waits only for this thread's own children, and so leaves those of os/exec alone.
func awaitStop(pid int) (thread int, status unix.WaitStatus, err error) {
	for {
		thread, err = unix.Wait4(pid, &status, unix.WALL|unix.WNOTHREAD, nil)
		if !errors.Is(err, unix.EINTR) {
			return thread, status, err
		}
	}
}

func exitError(status unix.WaitStatus) error {
	if status.Signaled() {
		return fmt.Errorf("signal: %v", status.Signal())
	}
	if status.ExitStatus() != 0 {
		return fmt.Errorf("exit status %d", status.ExitStatus())
	}
	return nil
}

// syscallInfo is the kernel's struct ptrace_syscall_info.
type syscallInfo struct {
	op             uint8
	_              [23]byte
	numberOrResult uint64
	args           [6]uint64
}

func syscallOf(thread int) (info syscallInfo, err error) {
	_, _, errno := unix.Syscall6(unix.SYS_PTRACE, unix.PTRACE_GET_SYSCALL_INFO,
		uintptr(thread), unsafe.Sizeof(info), uintptr(unsafe.Pointer(&info)), 0, 0)
	if errno != 0 {
		return info, errno
	}
	return info, nil
}
