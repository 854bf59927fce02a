// For `techmap -map`: a power with a constant exponent as a chain of products. Yosys has no gates for $pow.
(* techmap_celltype = "$pow" *)
module constant_power (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  localparam [B_WIDTH-1:0] EXPONENT = _TECHMAP_CONSTVAL_B_;

  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  wire _TECHMAP_FAIL_ = !(&_TECHMAP_CONSTMSK_B_) || (B_SIGNED && EXPONENT[B_WIDTH-1]);
  wire [Y_WIDTH-1:0] base = {{Y_WIDTH{A_SIGNED && A[A_WIDTH-1]}}, A};

  // Square and multiply, from the exponent's top bit down.
  genvar i;
  for (i = 0; i < B_WIDTH; i = i + 1) begin : step
    wire [Y_WIDTH-1:0] power;
    if (EXPONENT >> i === 0) assign power = 1;
    else if (EXPONENT >> i === 1) assign power = base;
    else if (EXPONENT[i] === 1'b1) assign power = step[i+1].power * step[i+1].power * base;
    else assign power = step[i+1].power * step[i+1].power;
  end
  assign Y = step[0].power;
endmodule
