package client

import (
	"context"
	"errors"
	"net"
	"os"
	"syscall"
)

// Dial gives the timed clients of both servers a blocking socket. Go's usual ones cost
// a failed read and a poll for each answer, on the cores that the servers need.
func Dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	file, err := conn.(*net.TCPConn).File()
	err = errors.Join(err, conn.Close())
	if err != nil {
		return nil, err
	}
	fd, err := syscall.Dup(int(file.Fd()))
	err = errors.Join(err, file.Close(), syscall.SetNonblock(fd, false))
	if err != nil {
		return nil, err
	}
	return blockingConn{File: os.NewFile(uintptr(fd), address), local: conn.LocalAddr(), remote: conn.RemoteAddr()}, nil
}

type blockingConn struct {
	*os.File
	local, remote net.Addr
}

func (c blockingConn) LocalAddr() net.Addr  { return c.local }
func (c blockingConn) RemoteAddr() net.Addr { return c.remote }
