"""Terms as things to build, take apart, read and print. Nothing here makes a theorem."""
