// (ar + j ai) x (br + j bi), registered on both sides: the heart of a mixer or an FFT butterfly.
module complex_multiplier #(
    parameter WIDTH = 8
) (
    input clk,
    input signed [WIDTH-1:0] ar, ai, br, bi,
    output reg signed [2*WIDTH:0] yr, yi
);
  reg signed [WIDTH-1:0] ar_q, ai_q, br_q, bi_q;

  always @(posedge clk) begin
    {ar_q, ai_q, br_q, bi_q} <= {ar, ai, br, bi};
    yr <= ar_q * br_q - ai_q * bi_q;
    yi <= ar_q * bi_q + ai_q * br_q;
  end
endmodule
