//go:build !purego

#include "textflag.h"

// The 32 bytes that start n before the middle are a mask of n bytes.
DATA masks<>+0(SB)/8, $-1
DATA masks<>+8(SB)/8, $-1
DATA masks<>+16(SB)/8, $-1
DATA masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64

// SPLIT takes a row's bytes in DX. It leaves in R8 those that fill whole registers, and in Y15 a mask of
// the rest. A masked load touches nothing past the row, and gives zeros there, which add nothing to a sum.
#define SPLIT \
	MOVQ    DX, R8; \
	ANDQ    $-32, R8; \
	LEAQ    masks<>+32(SB), AX; \
	ADDQ    R8, AX; \
	SUBQ    DX, AX; \
	VMOVDQU (AX), Y15

// Rows are summed four at a time, in Y0 to Y3. They are R9 bytes apart, and R10 is three times that.
// The last few of the CX rows go one at a time, as four rows that are 0 bytes apart.
#define START_ROWS \
	XORL    R9, R9; \
	CMPQ    CX, $4; \
	CMOVQGE DX, R9; \
	LEAQ    (R9)(R9*2), R10; \
	VXORPS  Y0, Y0, Y0; \
	VXORPS  Y1, Y1, Y1; \
	VXORPS  Y2, Y2, Y2; \
	VXORPS  Y3, Y3, Y3; \
	XORL    AX, AX

// TOTAL leaves the four float32 sums in X0.
#define TOTAL \
	VHADDPS      Y1, Y0, Y0; \
	VHADDPS      Y3, Y2, Y2; \
	VHADDPS      Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPS       X1, X0, X0

// ADD_SQUARES adds (Y2 - Y4)² to Y0, and (Y3 - Y5)² to Y1.
#define ADD_SQUARES \
	VSUBPD Y4, Y2, Y2; \
	VSUBPD Y5, Y3, Y3; \
	VMULPD Y2, Y2, Y2; \
	VMULPD Y3, Y3, Y3; \
	VADDPD Y2, Y0, Y0; \
	VADDPD Y3, Y1, Y1

// func squaredKernel(a, b *float32, dimensions int) float64
TEXT ·squaredKernel(SB), NOSPLIT, $0-32
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), BX
	MOVQ   dimensions+16(FP), DX
	SHLQ   $2, DX
	SPLIT
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	XORL   AX, AX
	JMP    more

whole:
	VCVTPS2PD (SI)(AX*1), Y2
	VCVTPS2PD 16(SI)(AX*1), Y3
	VCVTPS2PD (BX)(AX*1), Y4
	VCVTPS2PD 16(BX)(AX*1), Y5
	ADD_SQUARES
	ADDQ      $32, AX

more:
	CMPQ         AX, R8
	JLT          whole
	CMPQ         AX, DX
	JEQ          total
	VMASKMOVPS   (SI)(AX*1), Y15, Y2
	VMASKMOVPS   (BX)(AX*1), Y15, Y4
	VEXTRACTF128 $1, Y2, X3
	VEXTRACTF128 $1, Y4, X5
	VCVTPS2PD    X2, Y2
	VCVTPS2PD    X3, Y3
	VCVTPS2PD    X4, Y4
	VCVTPS2PD    X5, Y5
	ADD_SQUARES

total:
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VMOVSD       X0, ret+24(FP)
	VZEROUPPER
	RET

// The query's values are in Y4.
#define ROUGH(row, sum) \
	VSUBPS      row, Y4, Y5; \
	VFMADD231PS Y5, Y5, sum

#define ROUGH_REST(row, sum) \
	VMASKMOVPS row, Y15, Y5; \
	ROUGH(Y5, sum)

// func roughKernel(dst *float32, count int, q *float32, dimensions int, rows *float32)
TEXT ·roughKernel(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ count+8(FP), CX
	MOVQ q+16(FP), SI
	MOVQ dimensions+24(FP), DX
	MOVQ rows+32(FP), BX
	SHLQ $2, DX
	SPLIT

next:
	START_ROWS
	MOVQ BX, R11
	JMP  more

whole:
	VMOVUPS (SI)(AX*1), Y4
	ROUGH((R11), Y0)
	ROUGH((R11)(R9*1), Y1)
	ROUGH((R11)(R9*2), Y2)
	ROUGH((R11)(R10*1), Y3)
	ADDQ    $32, AX
	ADDQ    $32, R11

more:
	CMPQ       AX, R8
	JLT        whole
	CMPQ       AX, DX
	JEQ        total
	VMASKMOVPS (SI)(AX*1), Y15, Y4
	ROUGH_REST((R11), Y0)
	ROUGH_REST((R11)(R9*1), Y1)
	ROUGH_REST((R11)(R9*2), Y2)
	ROUGH_REST((R11)(R10*1), Y3)

total:
	TOTAL
	TESTQ   R9, R9
	JZ      single
	VMOVUPS X0, (DI)
	ADDQ    $16, DI
	LEAQ    (BX)(DX*4), BX
	SUBQ    $4, CX
	JNZ     next
	VZEROUPPER
	RET

single:
	VMOVSS X0, (DI)
	ADDQ   $4, DI
	ADDQ   DX, BX
	DECQ   CX
	JNZ    next
	VZEROUPPER
	RET

// The query's values are in Y4, and Y14 is zero. The gap is worked out with its sign changed.
#define BOX(low, high, sum) \
	VSUBPS      low, Y4, Y5; \
	VMOVUPS     high, Y6; \
	VSUBPS      Y4, Y6, Y6; \
	VMINPS      Y6, Y5, Y5; \
	VMINPS      Y14, Y5, Y5; \
	VFMADD231PS Y5, Y5, sum

#define BOX_REST(low, high, sum) \
	VMASKMOVPS low, Y15, Y7; \
	VMASKMOVPS high, Y15, Y8; \
	BOX(Y7, Y8, sum)

// func boxesKernel(dst *float32, count int, q *float32, dimensions int, lows, highs *float32)
TEXT ·boxesKernel(SB), NOSPLIT, $0-48
	MOVQ   dst+0(FP), DI
	MOVQ   count+8(FP), CX
	MOVQ   q+16(FP), SI
	MOVQ   dimensions+24(FP), DX
	MOVQ   lows+32(FP), BX
	MOVQ   highs+40(FP), R13
	SHLQ   $2, DX
	SPLIT
	VXORPS Y14, Y14, Y14

next:
	START_ROWS
	MOVQ BX, R11
	MOVQ R13, R12
	JMP  more

whole:
	VMOVUPS (SI)(AX*1), Y4
	BOX((R11), (R12), Y0)
	BOX((R11)(R9*1), (R12)(R9*1), Y1)
	BOX((R11)(R9*2), (R12)(R9*2), Y2)
	BOX((R11)(R10*1), (R12)(R10*1), Y3)
	ADDQ    $32, AX
	ADDQ    $32, R11
	ADDQ    $32, R12

more:
	CMPQ       AX, R8
	JLT        whole
	CMPQ       AX, DX
	JEQ        total
	VMASKMOVPS (SI)(AX*1), Y15, Y4
	BOX_REST((R11), (R12), Y0)
	BOX_REST((R11)(R9*1), (R12)(R9*1), Y1)
	BOX_REST((R11)(R9*2), (R12)(R9*2), Y2)
	BOX_REST((R11)(R10*1), (R12)(R10*1), Y3)

total:
	TOTAL
	TESTQ   R9, R9
	JZ      single
	VMOVUPS X0, (DI)
	ADDQ    $16, DI
	LEAQ    (BX)(DX*4), BX
	LEAQ    (R13)(DX*4), R13
	SUBQ    $4, CX
	JNZ     next
	VZEROUPPER
	RET

single:
	VMOVSS X0, (DI)
	ADDQ   $4, DI
	ADDQ   DX, BX
	ADDQ   DX, R13
	DECQ   CX
	JNZ    next
	VZEROUPPER
	RET

// The query's values are in Y4, and the weights in Y6.
#define WEIGHTED(row, sum) \
	VSUBPD row, Y4, Y5; \
	VMULPD Y6, Y5, Y5; \
	VMULPD Y5, Y5, Y5; \
	VADDPD Y5, sum, sum

#define WEIGHTED_REST(row, sum) \
	VMASKMOVPD row, Y15, Y5; \
	WEIGHTED(Y5, sum)

// func weightedKernel(dst *float64, count int, q *float64, dimensions int, rows, weights *float64)
TEXT ·weightedKernel(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ count+8(FP), CX
	MOVQ q+16(FP), SI
	MOVQ dimensions+24(FP), DX
	MOVQ rows+32(FP), BX
	MOVQ weights+40(FP), R12
	SHLQ $3, DX
	SPLIT

next:
	START_ROWS
	MOVQ BX, R11
	JMP  more

whole:
	VMOVUPD (SI)(AX*1), Y4
	VMOVUPD (R12)(AX*1), Y6
	WEIGHTED((R11), Y0)
	WEIGHTED((R11)(R9*1), Y1)
	WEIGHTED((R11)(R9*2), Y2)
	WEIGHTED((R11)(R10*1), Y3)
	ADDQ    $32, AX
	ADDQ    $32, R11

more:
	CMPQ       AX, R8
	JLT        whole
	CMPQ       AX, DX
	JEQ        total
	VMASKMOVPD (SI)(AX*1), Y15, Y4
	VMASKMOVPD (R12)(AX*1), Y15, Y6
	WEIGHTED_REST((R11), Y0)
	WEIGHTED_REST((R11)(R9*1), Y1)
	WEIGHTED_REST((R11)(R9*2), Y2)
	WEIGHTED_REST((R11)(R10*1), Y3)

total:
	VHADDPD      Y1, Y0, Y0
	VHADDPD      Y3, Y2, Y2
	VEXTRACTF128 $1, Y0, X1
	VEXTRACTF128 $1, Y2, X3
	VADDPD       X1, X0, X0
	VADDPD       X3, X2, X2
	TESTQ        R9, R9
	JZ           single
	VMOVUPD      X0, (DI)
	VMOVUPD      X2, 16(DI)
	ADDQ         $32, DI
	LEAQ         (BX)(DX*4), BX
	SUBQ         $4, CX
	JNZ          next
	VZEROUPPER
	RET

single:
	VMOVSD X0, (DI)
	ADDQ   $8, DI
	ADDQ   DX, BX
	DECQ   CX
	JNZ    next
	VZEROUPPER
	RET

// AT_MOST shifts into AX a bit for each of eight values that the limit, in Y0, is not below.
#define AT_MOST(offset) \
	VCMPPS    $0x1d, offset(SI), Y0, Y1; \
	VMOVMSKPS Y1, BX; \
	SHLQ      $8, AX; \
	ORQ       BX, AX

// func atMostKernel(b *Batch, limit float32) uint64
TEXT ·atMostKernel(SB), NOSPLIT, $0-24
	MOVQ         b+0(FP), SI
	VBROADCASTSS limit+8(FP), Y0
	XORL         AX, AX
	AT_MOST(224)
	AT_MOST(192)
	AT_MOST(160)
	AT_MOST(128)
	AT_MOST(96)
	AT_MOST(64)
	AT_MOST(32)
	AT_MOST(0)
	MOVQ         AX, ret+16(FP)
	VZEROUPPER
	RET
