//go:build !purego

#include "textflag.h"

// NORMAL turns eight steps (x, y) into (y, -x), so that VPMADDWD with one is a cross product.
#define NORMAL(steps) \
	VPSHUFB Y14, steps, steps \
	VPSIGNW Y15, steps, steps

DATA swapHalves<>+0(SB)/8, $0x0504070601000302
DATA swapHalves<>+8(SB)/8, $0x0D0C0F0E09080B0A
GLOBL swapHalves<>(SB), RODATA|NOPTR, $16

DATA plusMinus<>+0(SB)/4, $0xFFFF0001
GLOBL plusMinus<>(SB), RODATA|NOPTR, $4

// func edgesApart(points *uint32, n int) bool
//
// Eight edges ab at a time are tested against the edges cd that are 2 to n/2 places further on.
TEXT ·edgesApart(SB), NOSPLIT, $0-17
	MOVQ           points+0(FP), SI
	MOVQ           n+8(FP), CX
	LEAQ           (SI)(CX*4), DI
	SHRQ           $1, CX
	VBROADCASTI128 swapHalves<>(SB), Y14
	VPBROADCASTD   plusMinus<>(SB), Y15
	VPCMPEQD       Y13, Y13, Y13
	VPSRLD         $1, Y13, Y13          // The least gap so far. Above zero, a pair is apart.

edges:
	VMOVDQU  (SI), Y0   // a
	VMOVDQU  4(SI), Y1  // b
	VPSUBW   Y0, Y1, Y2
	NORMAL(Y2)
	VMOVDQU  8(SI), Y3  // c
	VPSUBW   Y0, Y3, Y4 // c-a
	VPMADDWD Y2, Y4, Y5 // c's side of ab
	MOVQ     $2, BX

others:
	VMOVDQU  4(SI)(BX*4), Y6 // d
	VPSUBW   Y3, Y6, Y7
	NORMAL(Y7)
	VPSUBW   Y1, Y3, Y8
	VPMADDWD Y7, Y4, Y9      // a's side of cd
	VPMADDWD Y7, Y8, Y8      // b's side of cd
	VPSIGND  Y8, Y9, Y9      // Above zero if they are the same side.
	VPSUBW   Y0, Y6, Y4
	VPMADDWD Y2, Y4, Y10     // d's side of ab
	VPSIGND  Y10, Y5, Y5
	VPMAXSD  Y5, Y9, Y9
	VPMINSD  Y9, Y13, Y13
	VMOVDQA  Y6, Y3
	VMOVDQA  Y10, Y5
	INCQ     BX
	CMPQ     BX, CX
	JLE      others

	ADDQ $32, SI
	CMPQ SI, DI
	JB   edges

	VPXOR     Y0, Y0, Y0
	VPCMPGTD  Y0, Y13, Y13
	VPMOVMSKB Y13, AX
	VZEROUPPER
	CMPL      AX, $-1
	SETEQ     ret+16(FP)
	RET
