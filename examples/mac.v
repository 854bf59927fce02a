// A multiply-accumulator with four guard bits.
module mac #(
    parameter WIDTH = 12
) (
    input clk,
    input clear,
    input signed [WIDTH-1:0] a, b,
    output reg signed [2*WIDTH+3:0] total
);
  always @(posedge clk)
    if (clear) total <= 0;
    else total <= total + a * b;
endmodule
