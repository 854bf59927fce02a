// For `techmap -map`, after `insbuf -buf mulsmith_wire A Y`: an assignment of z becomes a driver that is off, and any
// other is put back. Yosys would take the z for the value of the whole net, whatever else drives it.
module mulsmith_wire (input A, output Y);
  parameter _TECHMAP_CONSTMSK_A_ = 1'b0, _TECHMAP_CONSTVAL_A_ = 1'b0;

  if (_TECHMAP_CONSTMSK_A_ && _TECHMAP_CONSTVAL_A_ === 1'bz) \$_TBUF_ off (.A(1'b0), .E(1'b0), .Y(Y));
  else assign Y = A;
endmodule
