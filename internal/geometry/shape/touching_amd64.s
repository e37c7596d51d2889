//go:build !purego

#include "textflag.h"

// func touching(chain []geo.Point, box *geo.Box) uint64
//
// It goes from the last segment to the first, shifting each answer in from the right.
TEXT ·touching(SB), NOSPLIT, $0-40
	MOVQ   chain_base+0(FP), SI
	MOVQ   chain_len+8(FP), CX
	MOVQ   box+24(FP), DI
	MOVUPD 0(DI), X4         // MinX, MinY
	MOVUPD 16(DI), X5        // MaxX, MaxY
	XORQ   AX, AX
	SHLQ   $4, CX
	MOVUPD -16(SI)(CX*1), X0 // The segment's end.
	SUBQ   $32, CX
	CMOVQLT AX, CX           // A lone position is its own start.

segment:
	MOVUPD   (SI)(CX*1), X1
	MOVAPD   X0, X2
	MINPD    X1, X0
	MAXPD    X1, X2
	MOVAPD   X4, X3
	CMPPD    X5, X0, $2      // low corner <= box's high
	CMPPD    X2, X3, $2      // box's low <= high corner
	ANDPD    X3, X0
	MOVMSKPD X0, DX
	INCL     DX
	SHRL     $2, DX          // 1 if both axes passed
	LEAQ     (DX)(AX*2), AX
	MOVAPD   X1, X0
	SUBQ     $16, CX
	JGE      segment

	MOVQ AX, ret+32(FP)
	RET
