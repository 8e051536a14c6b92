//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// TERM adds to sum four elements at AX, times the weights in Y15.
#define TERM(at, sum) \
	VMULPD at(AX), Y15, Y8; \
	VADDPD Y8, sum, sum

// PREFETCH_BLOCK asks for the second block after that at AX. The terms are
// many short streams through memory, which the processor is slow to notice.
#define PREFETCH_BLOCK \
	PREFETCHT0 512(AX); \
	PREFETCHT0 576(AX); \
	PREFETCHT0 640(AX); \
	PREFETCHT0 704(AX)

// BAND adds to sum four elements at AX, times their weights at DX.
#define BAND(at, sum) \
	VMOVUPD at(DX), Y8;     \
	VMULPD  at(AX), Y8, Y8; \
	VADDPD  Y8, sum, sum

// func combineAVX(dst, src []float64, origin int, terms []Term, bands []band, counts []int)
TEXT ·combineAVX(SB), NOSPLIT, $0-128
	MOVQ dst_base+0(FP), DI      // this block of dst
	MOVQ src_base+24(FP), SI     // src, advanced as far as dst is
	MOVQ origin+48(FP), AX
	LEAQ (SI)(AX*8), R8          // column 0
	MOVQ bands_base+80(FP), BX   // the next band
	MOVQ counts_base+104(FP), R9 // this block's count
	MOVQ counts_len+112(FP), R10 // blocks left

block:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

	MOVQ  terms_base+56(FP), DX
	MOVQ  terms_len+64(FP), CX
	TESTQ CX, CX
	JZ    bands

term:
	MOVQ         Term_Start(DX), AX
	LEAQ         (SI)(AX*8), AX
	VBROADCASTSD Term_Weight(DX), Y15
	PREFETCH_BLOCK
	TERM(0, Y0)
	TERM(32, Y1)
	TERM(64, Y2)
	TERM(96, Y3)
	TERM(128, Y4)
	TERM(160, Y5)
	TERM(192, Y6)
	TERM(224, Y7)
	ADDQ $Term__size, DX
	DECQ CX
	JNZ  term

bands:
	MOVQ  (R9), CX
	TESTQ CX, CX
	JZ    store

band:
	MOVQ band_weights(BX), DX
	MOVQ band_column(BX), AX
	LEAQ (R8)(AX*8), AX
	CMPB band_repeats(BX), $0
	JNE  repeating

	BAND(0, Y0)
	BAND(32, Y1)
	BAND(64, Y2)
	BAND(96, Y3)
	BAND(128, Y4)
	BAND(160, Y5)
	BAND(192, Y6)
	BAND(224, Y7)
	JMP next

repeating:
	VMOVUPD (DX), Y15
	TERM(0, Y0)
	TERM(32, Y1)
	TERM(64, Y2)
	TERM(96, Y3)
	TERM(128, Y4)
	TERM(160, Y5)
	TERM(192, Y6)
	TERM(224, Y7)

next:
	ADDQ $band__size, BX
	DECQ CX
	JNZ  band

store:
	VMOVUPD Y0, 0(DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VMOVUPD Y6, 192(DI)
	VMOVUPD Y7, 224(DI)

	ADDQ $(8*const_Block), DI
	ADDQ $(8*const_Block), SI
	ADDQ $8, R9
	DECQ R10
	JNZ  block
	VZEROUPPER
	RET

// func divideAVX(x, own []float64, common float64)
TEXT ·divideAVX(SB), NOSPLIT, $0-56
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	MOVQ         own_base+24(FP), SI
	VBROADCASTSD common+48(FP), Y15

four:
	VADDPD  (SI), Y15, Y0
	VMOVUPD (DI), Y1
	VDIVPD  Y0, Y1, Y1
	VMOVUPD Y1, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JNZ     four
	VZEROUPPER
	RET

// LESS makes VCMPPD test for "less than", which is false beside NaN.
#define LESS $0x11

// FLUSH keeps those of four elements at DI that are above the floor in Y15.
#define FLUSH(at, sum, largest) \
	VMOVUPD at(DI), Y8;        \
	VCMPPD  LESS, Y8, Y15, Y9; \
	VANDPD  Y9, Y8, Y8;        \
	VMOVUPD Y8, at(DI);        \
	VADDPD  Y8, sum, sum;      \
	VMAXPD  Y8, largest, largest

// func flushAVX(x []float64, floor float64) (sum, largest float64)
TEXT ·flushAVX(SB), NOSPLIT, $0-48
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD floor+24(FP), Y15
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2
	VXORPD       Y3, Y3, Y3

eight:
	FLUSH(0, Y0, Y2)
	FLUSH(32, Y1, Y3)
	ADDQ $64, DI
	SUBQ $8, CX
	JNZ  eight

	// Fold eight sums into four, two and one.
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VMOVSD       X0, sum+32(FP)

	// The same for the largest.
	VMAXPD       Y3, Y2, Y2
	VEXTRACTF128 $1, Y2, X3
	VMAXPD       X3, X2, X2
	VUNPCKHPD    X2, X2, X3
	VMAXSD       X3, X2, X2
	VMOVSD       X2, largest+40(FP)
	VZEROUPPER
	RET
