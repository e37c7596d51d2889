//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BROADCAST fills a register with 32 bits.
#define BROADCAST(bits, x, y) \
	MOVL         bits, AX; \
	VMOVD        AX, x; \
	VPBROADCASTD x, y

// ENTRIES works out eight entries for the value in Y0, as 32-bit integers.
#define ENTRIES(offset, to) \
	VMOVUPS    (axis_lows+offset)(BX), to; \
	VSUBPS     Y0, to, to; \
	VSUBPS     (axis_highs+offset)(BX), Y0, Y3; \
	VMAXPS     Y3, to, to; \
	VMAXPS     Y11, to, to; \
	VMINPS     Y12, to, to; \
	VMULPS     Y13, to, to; \
	VMULPS     to, to, to; \
	VMINPS     Y14, to, to; \
	VCVTTPS2DQ to, to

// func tabulateAVX2(tables *byte, like *float32, axes *axis, dimensions int, scale float32)
TEXT ·tabulateAVX2(SB), NOSPLIT, $0-36
	MOVQ         tables+0(FP), DI
	MOVQ         like+8(FP), SI
	MOVQ         axes+16(FP), BX
	MOVQ         dimensions+24(FP), CX
	VXORPS       Y11, Y11, Y11
	BROADCAST($0x7f7fffff, X12, Y12)   // The greatest float32
	VBROADCASTSS scale+32(FP), Y13
	BROADCAST($0x437f0000, X14, Y14)   // 255.0

next:
	VBROADCASTSS (SI), Y0
	ENTRIES(0, Y1)
	ENTRIES(32, Y2)
	VPACKUSDW    Y2, Y1, Y1
	VPERMQ       $0xd8, Y1, Y1
	VEXTRACTI128 $1, Y1, X2
	VPACKUSWB    X2, X1, X1
	VMOVDQU      X1, (DI)
	ADDQ         $16, DI
	ADDQ         $4, SI
	ADDQ         $axis__size, BX
	DECQ         CX
	JNZ          next
	VZEROUPPER
	RET

// PAIR looks up two axes of a block's rows, and leaves the sums of their entries in the bytes of a register.
#define PAIR(offset, to) \
	VMOVDQU        offset(SI)(AX*1), Y4; \
	VBROADCASTI128 offset(BX)(AX*1), to; \
	VBROADCASTI128 (offset+16)(BX)(AX*1), Y6; \
	VPSRLW         $4, Y4, Y5; \
	VPAND          Y12, Y4, Y4; \
	VPAND          Y12, Y5, Y5; \
	VPSHUFB        Y4, to, to; \
	VPSHUFB        Y5, Y6, Y6; \
	VPADDUSB       Y6, to, to

// func siftAVX2(found *uint32, codes *byte, rows int, tables *byte, blockBytes int, limit uint16) int
//
// R8 is the block's first row, AX the offset in it, and R9 the count found.
// Y0 and Y1 have the 16-bit sums of the even rows and of the odd ones.
TEXT ·siftAVX2(SB), NOSPLIT, $64-56
	MOVQ         found+0(FP), DI
	MOVQ         codes+8(FP), SI
	MOVQ         rows+16(FP), CX
	MOVQ         tables+24(FP), BX
	MOVQ         blockBytes+32(FP), DX
	BROADCAST($0x0f0f0f0f, X12, Y12)
	BROADCAST($0x00ff00ff, X13, Y13)
	MOVWLZX      limit+40(FP), AX
	VMOVD        AX, X14
	VPBROADCASTW X14, Y14
	XORL         R8, R8
	XORL         R9, R9

block:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORL  AX, AX

group:
	PAIR(0, Y2)
	PAIR(32, Y3)
	VPADDUSB Y3, Y2, Y2
	ADDQ     $64, AX
	CMPQ     AX, DX
	JEQ      widen
	PAIR(0, Y3)
	PAIR(32, Y7)
	VPADDUSB Y7, Y3, Y3
	VPADDUSB Y3, Y2, Y2
	ADDQ     $64, AX

widen:
	VPAND    Y13, Y2, Y3
	VPSRLW   $8, Y2, Y2
	VPADDUSW Y3, Y0, Y0
	VPADDUSW Y2, Y1, Y1

	// Give the block up once all its rows are past the limit.
	VPMINUW   Y0, Y1, Y2
	VPMINUW   Y14, Y2, Y3
	VPCMPEQW  Y2, Y3, Y2
	VPMOVMSKB Y2, R10
	TESTL     R10, R10
	JZ        next
	CMPQ      AX, DX
	JNE       group

	// R10 gets a bit for each row within the limit, and the frame gets the sums in the order of the rows.
	VPMINUW      Y14, Y0, Y2
	VPMINUW      Y14, Y1, Y3
	VPCMPEQW     Y0, Y2, Y2
	VPCMPEQW     Y1, Y3, Y3
	VPBLENDVB    Y13, Y2, Y3, Y2
	VPMOVMSKB    Y2, R10
	VPUNPCKLWD   Y1, Y0, Y2
	VPUNPCKHWD   Y1, Y0, Y3
	VMOVDQU      X2, 0(SP)
	VMOVDQU      X3, 16(SP)
	VEXTRACTI128 $1, Y2, 32(SP)
	VEXTRACTI128 $1, Y3, 48(SP)

emit:
	TZCNTL  R10, R11       // Without BMI1 this runs as BSF, which agrees when a bit is set.
	MOVWLZX (SP)(R11*2), R12
	SHLL    $16, R12
	ADDL    R8, R11
	ORL     R11, R12
	MOVL    R12, (DI)(R9*4)
	INCQ    R9
	LEAL    -1(R10), R11
	ANDL    R11, R10
	JNZ     emit

next:
	ADDQ DX, SI
	ADDQ $const_BlockRows, R8
	CMPQ R8, CX
	JLT  block
	MOVQ R9, ret+48(FP)
	VZEROUPPER
	RET
