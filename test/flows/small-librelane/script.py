from ys_common import ys

if __name__ == "__main__":
    design = ys.Design()
    for command in "read_verilog top.v,hierarchy -top top,proc,flatten,opt,wreduce,alumacc,techmap,opt".split(","):
        design.run_pass(*command.split())
    design.run_pass("write_verilog", "-noattr", "out.v")
