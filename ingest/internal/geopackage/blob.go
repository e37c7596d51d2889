package geopackage

import (
	"bytes"
	"encoding/binary"
	"math"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
)

// A geometry is "GP", a version, flags, an srs_id, perhaps an envelope, and WKB.
const (
	blobMagic       = "GP\x00"
	blobHeaderBytes = 8

	flagLittleEndian = 1 << 0
	envelopeShift    = 1
	flagEnvelopeXY   = 1 << envelopeShift
	flagEmpty        = 1 << 4
	flagExtended     = 1 << 5
)

// envelopeBytes is by the three bits that say which envelope there is.
var envelopeBytes = [...]int{0, 32, 48, 48, 64}

// splitBlob returns a geometry's srs_id and WKB. It also takes bare WKB, as scripts write it.
func splitBlob(blob []byte) (systemID int32, body []byte, err error) {
	if wkb.KindAt(blob) != geo.KindNone {
		return 0, blob, nil
	}
	if len(blob) < blobHeaderBytes || !bytes.HasPrefix(blob, []byte(blobMagic)) {
		return 0, nil, fault.Invalid("the geometry is not in a GeoPackage's binary form: it starts with %.8x", blob)
	}
	flags := blob[3]
	if flags&flagExtended != 0 {
		return 0, nil, fault.Invalid("the geometry is of a type that only an extension of GeoPackage defines")
	}
	envelope := int(flags >> envelopeShift & 7)
	if envelope >= len(envelopeBytes) || len(blob) < blobHeaderBytes+envelopeBytes[envelope] {
		return 0, nil, fault.Invalid("the geometry's envelope is damaged or cut off")
	}
	id := binary.BigEndian.Uint32(blob[4:])
	if flags&flagLittleEndian != 0 {
		id = binary.LittleEndian.Uint32(blob[4:])
	}
	return int32(id), blob[blobHeaderBytes+envelopeBytes[envelope]:], nil
}

// appendBlob takes a geometry in WGS 84 that is not null, and its bounds.
func appendBlob(dst []byte, g *geo.Geometry, box geo.Box) []byte {
	flags := byte(flagLittleEndian)
	if box.IsEmpty() {
		flags |= flagEmpty
	} else if g.Kind != geo.KindPoint {
		flags |= flagEnvelopeXY
	}
	dst = append(dst, blobMagic...)
	dst = append(dst, flags)
	dst = binary.LittleEndian.AppendUint32(dst, wgs84)
	if flags&flagEnvelopeXY != 0 {
		for _, side := range [...]float64{box.MinX, box.MaxX, box.MinY, box.MaxY} {
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(side))
		}
	}
	return wkb.Append(dst, g)
}
