package shapefile

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"iter"
	"time"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

const (
	// maxFileBytes is the most that Esri's programs read of a .shp or a .dbf.
	maxFileBytes = 1<<31 - 1
	// writeBytes is how much is gathered for the compressor.
	writeBytes = 256 << 10

	lonLatPRJ = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
)

// exporter writes features as a zip of shapefiles. Their headers come first and tell of all that follows,
// so it reads the records several times, and needs no scratch file.
type exporter struct {
	ctx     context.Context
	records iter.Seq2[features.Record, error]
	losses  losses
	columns *columns
	// spare is the shape type of the layer that takes the features with no geometry.
	spare uint32

	archive *zip.Writer
	out     *bufio.Writer
	now     time.Time
}

// export keeps each .shp and .dbf within limit bytes.
func export(out *chunk.Output, limit int64) error {
	e := &exporter{ctx: out.Context, records: out.Records, now: time.Now().UTC()}
	e.columns = newColumns(out.Properties, &e.losses)
	layers, err := e.plan(out.Name, limit)
	if err != nil {
		return err
	}
	for _, warning := range e.losses.warnings {
		out.Warn(warning)
	}

	e.archive = zip.NewWriter(out.To)
	e.archive.RegisterCompressor(zip.Deflate, func(to io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(to, flate.BestSpeed)
	})
	e.out = bufio.NewWriterSize(nil, writeBytes)
	for _, l := range layers {
		if err := e.writeLayer(l); err != nil {
			return err
		}
	}
	if len(e.losses.warnings) > 0 {
		if err := e.writeFile(notesName, e.losses.notes()); err != nil {
			return err
		}
	}
	return e.archive.Close()
}

// visit calls each on the features whose places among the records are from first up to end.
func (e *exporter) visit(first, end int, each func(place int, item *page.Item) error) error {
	place := -1
	var item page.Item
	for record, err := range e.records {
		if err := cmp.Or(err, e.ctx.Err()); err != nil {
			return err
		}
		place++
		if place == end {
			break
		}
		if place < first {
			continue
		}
		item = page.Record(record).Item()
		if err := each(place, &item); err != nil {
			return err
		}
	}
	return nil
}

// visitLayer calls each on a layer's features, with the part of the geometry that the layer holds.
func (e *exporter) visitLayer(l *outputLayer, each func(place int, item *page.Item, part *geo.Geometry) error) error {
	var room geo.Geometry
	return e.visit(l.first, l.end, func(place int, item *page.Item) error {
		part := partOfType(&item.Geometry, l.base, &room)
		if len(part.XY) > 0 || (l.base == e.spare && item.Geometry.Vertices() == 0) {
			return each(place, item, part)
		}
		return nil
	})
}

func (e *exporter) writeLayer(l *outputLayer) error {
	index, err := e.writeShapes(l)
	if err != nil {
		return err
	}
	if err := e.writeFile(l.name+".shx", index); err != nil {
		return err
	}
	if err := e.writeTable(l); err != nil {
		return err
	}
	if err := e.writeFile(l.name+".prj", []byte(lonLatPRJ)); err != nil {
		return err
	}
	return e.writeFile(l.name+".cpg", []byte("UTF-8"))
}

// writeShapes writes the .shp and returns the .shx.
func (e *exporter) writeShapes(l *outputLayer) ([]byte, error) {
	if err := e.startFile(l.name+".shp", l.appendHeader(nil, l.bytes)); err != nil {
		return nil, err
	}
	indexBytes := fileHeader + indexEntry*l.count
	index := l.appendHeader(make([]byte, 0, indexBytes), int64(indexBytes))
	offset := fileHeader
	number := uint32(0)
	var record []byte
	err := e.visitLayer(l, func(_ int, _ *page.Item, part *geo.Geometry) error {
		number++
		words := uint32(l.contentSize(part) / 2)
		index = be.AppendUint32(index, uint32(offset/2))
		index = be.AppendUint32(index, words)
		record = be.AppendUint32(record[:0], number)
		record = be.AppendUint32(record, words)
		record = l.appendContent(record, part)
		offset += len(record)
		_, err := e.out.Write(record)
		return err
	})
	if err != nil {
		return nil, err
	}
	return index, e.out.Flush()
}

func (e *exporter) writeTable(l *outputLayer) error {
	if err := e.startFile(l.name+".dbf", e.columns.header(l.count, e.now)); err != nil {
		return err
	}
	err := e.visitLayer(l, func(_ int, item *page.Item, _ *geo.Geometry) error {
		_, err := e.out.Write(e.columns.row(item))
		return err
	})
	if err != nil {
		return err
	}
	if err := e.out.WriteByte(endOfTable); err != nil {
		return err
	}
	return e.out.Flush()
}

// startFile points e.out at a new file of the archive.
func (e *exporter) startFile(name string, start []byte) error {
	file, err := e.archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: e.now})
	if err != nil {
		return err
	}
	e.out.Reset(file)
	_, err = e.out.Write(start)
	return err
}

func (e *exporter) writeFile(name string, content []byte) error {
	if err := e.startFile(name, content); err != nil {
		return err
	}
	return e.out.Flush()
}
