//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A box intersects the window if, in all four lanes,
//
//	(MinX, MinY, -MaxX, -MaxY) <= (window.MaxX, window.MaxY, -window.MinX, -window.MinY).
//
// X6 negates the upper two lanes, X7 holds the right-hand side, and X5 is all ones.
#define COMPARE(offset, lanes) \
	MOVUPS offset(SI), lanes \
	XORPS  X6, lanes         \
	CMPPS  X7, lanes, $2

// FOUR narrows the lanes of four boxes to a byte each, and adds a bit per box to AX.
#define FOUR(first) \
	COMPARE((16*first+0), X0)  \
	COMPARE((16*first+16), X1) \
	COMPARE((16*first+32), X2) \
	COMPARE((16*first+48), X3) \
	PACKSSLW X1, X0            \
	PACKSSLW X3, X2            \
	PACKSSWB X2, X0            \
	PCMPEQL  X5, X0            \
	MOVMSKPS X0, BX            \
	SHLL     $first, BX        \
	ORL      BX, AX

// func intersecting(boxes *[fanout]Box, window *Box) uint32
TEXT ·intersecting(SB), NOSPLIT, $0-20
	MOVQ    boxes+0(FP), SI
	MOVQ    window+8(FP), DI
	PCMPEQL X5, X5
	MOVO    X5, X6
	PSLLL   $31, X6
	PSLLO   $8, X6
	MOVUPS  (DI), X7
	PSHUFL  $0x4E, X7, X7
	XORPS   X6, X7
	XORL    AX, AX
	FOUR(0)
	FOUR(4)
	FOUR(8)
	FOUR(12)
	FOUR(16)
	FOUR(20)
	FOUR(24)
	FOUR(28)
	MOVL    AX, ret+16(FP)
	RET

// func prefetch(n *node)
TEXT ·prefetch(SB), NOSPLIT, $0-8
	MOVQ n+0(FP), SI
	LEAQ node__size(SI), DI

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	CMPQ       SI, DI
	JB         line
	RET
