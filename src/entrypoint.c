// R looks for this symbol. Calling into the static library also stops the linker from dropping it.

void R_init_acdcselect_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_acdcselect(void *dll) {
    // A panic becomes an R error, so it need not be printed too. EXTENDR_BACKTRACE=1 prints it.
    register_extendr_panic_hook();
    R_init_acdcselect_extendr(dll);
}
