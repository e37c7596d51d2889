package gather

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"testing"
)

func TestBytesArriveInOrderByTheEndOfEachGathering(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	client, _ := net.Dial("tcp", listener.Addr().String())
	server, _ := Listener{listener}.Accept()
	defer func() { _, _ = client.Close(), server.Close() }()
	random := rand.NewChaCha8([32]byte{})
	for rng := rand.New(random); rng.IntN(300) > 0; {
		var sent []byte
		err := server.(*Conn).Gather(func() (err error) {
			for range rng.IntN(4) {
				data := make([]byte, []int{0, 1, mostHeld, mostHeld + 1}[rng.IntN(4)])
				_, _ = random.Read(data)
				if n, err := server.Write(data); n != len(data) || err != nil {
					t.Fatalf("wrote %d of %d: %v", n, len(data), err)
				}
				sent = append(sent, data...)
			}
			return nil
		})
		got := make([]byte, len(sent))
		_, _ = io.ReadFull(client, got)
		if err != nil || !bytes.Equal(got, sent) {
			t.Fatalf("%d bytes differ (%v)", len(sent), err)
		}
	}
}
