package flatgeobuf

// The fields of each table, by their place in the format's schema. Those that Plat does not use are left out.
const (
	headerName         = 0
	headerEnvelope     = 1
	headerGeometryType = 2
	headerHasZ         = 3
	headerColumns      = 7
	headerCount        = 8
	headerNodeSize     = 9
	headerCRS          = 10
	headerTitle        = 11
	headerFields       = 12

	columnName       = 0
	columnDataType   = 1
	columnPrimaryKey = 9
	columnMetadata   = 10
	columnFields     = 11

	crsAuthority = 0
	crsCode      = 1
	crsWKT       = 4
	crsCodeText  = 5
	crsFields    = 6

	featureGeometry   = 0
	featureProperties = 1
	featureColumns    = 2
	featureFields     = 3

	geometryEnds   = 0
	geometryXY     = 1
	geometryZ      = 2
	geometryM      = 3
	geometryT      = 4
	geometryTM     = 5
	geometryType   = 6
	geometryParts  = 7
	geometryFields = 8
)

// onlyID is the metadata of an exported column of ids, which was no property and does not become one.
const onlyID = `{"plat:property":false}`

// defaultNodeSize is how many children a node of the index has, unless the header says otherwise.
const defaultNodeSize = 16

// dataType is the type of a column.
type dataType uint8

const (
	typeByte dataType = iota
	typeUByte
	typeBool
	typeShort
	typeUShort
	typeInt
	typeUInt
	typeLong
	typeULong
	typeFloat
	typeDouble
	typeString
	typeJSON
	typeDateTime
	typeBinary
)

func (t dataType) holdsIDs() bool { return t != typeBool && t != typeBinary }

// widths has the bytes in a value of each type, or 0 if a value follows its length.
var widths = [typeBinary + 1]int{
	typeByte: 1, typeUByte: 1, typeBool: 1, typeShort: 2, typeUShort: 2,
	typeInt: 4, typeUInt: 4, typeLong: 8, typeULong: 8, typeFloat: 4, typeDouble: 8,
}

// maxColumns follows from a value's naming its column in two bytes.
const maxColumns = 1 << 16
