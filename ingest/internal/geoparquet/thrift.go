package geoparquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

const (
	maxThriftDepth = 32
	maxThriftList  = 1 << 20
	// leastStructBytes is the size of a struct with one field, which all in Parquet's lists have.
	leastStructBytes = 3
)

var errThriftShape = errors.New("it is nested as Parquet's never is")

// decodeThrift reads the struct that data starts with, and returns its length. Strings share data's bytes.
func decodeThrift(data []byte, into any) (int, error) {
	plain := new(thrift.CompactProtocol).NewReaderFromBytes(data).(thriftReader)
	r := &boundedReader{thriftReader: plain, size: len(data)}
	err := thrift.NewDecoder(r).Decode(into)
	// The decoder puts a long path of field numbers before the cause.
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return r.BytesRead(), err
}

// thriftReader is the library's reader of bytes. Without Discard, the decoder loses its place on skipping a string.
type thriftReader interface {
	thrift.Reader
	Discard(n int) (int, error)
}

// boundedReader refuses a list that is longer than the input before the decoder allocates it, and nesting that
// would exhaust its stack.
type boundedReader struct {
	thriftReader
	size int
	// open has, for each level of nesting, how many structs are yet to end.
	open []int32
}

func (r *boundedReader) ReadField() (thrift.Field, error) {
	field, err := r.thriftReader.ReadField()
	last := len(r.open) - 1
	switch {
	case err != nil:
		return field, err
	case field.Type == thrift.STRUCT:
		return field, r.enter(1)
	case field.Type == thrift.STOP && last >= 0:
		r.open[last]--
		if r.open[last] == 0 {
			r.open = r.open[:last]
		}
	}
	return field, nil
}

func (r *boundedReader) ReadList() (thrift.List, error) {
	list, err := r.thriftReader.ReadList()
	left := r.size - r.BytesRead()
	switch {
	case err != nil || list.Size == 0:
		return list, err
	case list.Type == thrift.LIST:
		return list, errThriftShape
	case int(list.Size) > left, list.Type == thrift.STRUCT && int(list.Size) > left/leastStructBytes:
		return list, io.ErrUnexpectedEOF
	case list.Size > maxThriftList:
		return list, errors.New("it has a list of over a million items")
	case list.Type == thrift.STRUCT:
		return list, r.enter(list.Size)
	}
	return list, nil
}

func (r *boundedReader) ReadSet() (thrift.Set, error) { return thrift.Set{}, errThriftShape }

func (r *boundedReader) ReadMap() (thrift.Map, error) { return thrift.Map{}, errThriftShape }

func (r *boundedReader) enter(structs int32) error {
	if len(r.open) == maxThriftDepth {
		return errThriftShape
	}
	r.open = append(r.open, structs)
	return nil
}
