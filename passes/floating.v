// For `techmap -map`, after `insbuf -buf mulsmith_wire A Y`: an assignment of z becomes a driver that is off, and any
// other is put back. Yosys would take the z for the value of the whole net, whatever else drives it.
module mulsmith_wire (input A, output Y);
  parameter _TECHMAP_CONSTMSK_A_ = 1'b0, _TECHMAP_CONSTVAL_A_ = 1'b0;

  if (_TECHMAP_CONSTMSK_A_ && _TECHMAP_CONSTVAL_A_ === 1'bz) \$_TBUF_ off (.A(1'b0), .E(1'b0), .Y(Y));
  else assign Y = A;
endmodule

// No wire is ever identical with x or z. Yosys would give either answer.
(* techmap_celltype = "$eqx $nex" *)
module mulsmith_identity (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
  parameter _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0, _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  localparam A_UNKNOWN = ^(_TECHMAP_CONSTMSK_A_ & _TECHMAP_CONSTVAL_A_) === 1'bx;
  localparam B_UNKNOWN = ^(_TECHMAP_CONSTMSK_B_ & _TECHMAP_CONSTVAL_B_) === 1'bx;

  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  wire _TECHMAP_FAIL_ = A_UNKNOWN == B_UNKNOWN;
  assign Y = _TECHMAP_CELLTYPE_ == "$nex";
endmodule
