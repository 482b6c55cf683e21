// R looks for this symbol. Calling into the static library also stops the linker from dropping it.

void R_init_acdcselect_extendr(void *dll);

void R_init_acdcselect(void *dll) {
    R_init_acdcselect_extendr(dll);
}
