// A techmap file for the carries of Yosys's adders and comparators: a prefix graph, chosen by -D RIPPLE, -D SKLANSKY,
// -D KOGGE_STONE or -D HAN_CARLSON. Its name sorts before that of Yosys's own, which is Brent and Kung's.

(* techmap_celltype = "$lcu" *)
module _80_mulsmith_carries (P, G, CI, CO);
  parameter WIDTH = 2;
  input [WIDTH-1:0] P, G;
  input CI;
  output [WIDTH-1:0] CO;

  wire [1023:0] _TECHMAP_DO_ = "proc; opt -fast";
  reg [WIDTH-1:0] p, g;
  integer span, column;

  `define JOIN(lower) begin g[column] = g[column] | p[column] & g[lower]; p[column] = p[column] & p[lower]; end

  always @* begin
    p = P;
    g = G;
    g[0] = g[0] | p[0] & CI;
`ifdef RIPPLE
    for (column = 1; column < WIDTH; column = column + 1) `JOIN(column - 1)
`else
    for (span = 1; span < WIDTH; span = 2 * span)
      for (column = WIDTH - 1; column >= span; column = column - 1)
`ifdef SKLANSKY
        if (column & span) `JOIN((column & ~(span - 1)) - 1)
`elsif KOGGE_STONE
        `JOIN(column - span)
`else
        if (column & 1) `JOIN(column - span)
    for (column = 2; column < WIDTH; column = column + 2) `JOIN(column - 1)
`endif
`endif
  end

  assign CO = g;
endmodule
