module plat/bench

go 1.26.8

replace plat => ../

require (
	github.com/tidwall/rtree v1.10.0
	plat v0.0.0
)

require github.com/tidwall/geoindex v1.7.0 // indirect
