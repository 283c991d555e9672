type 'a t = 'a lazy_t
exception Undefined
val force_lazy_block : 'a lazy_t -> 'a
(* before 5.0 *) val force_val_lazy_block : 'a lazy_t -> 'a
(* before 5.0 *) val force : 'a lazy_t -> 'a
(* before 5.0 *) val force_val : 'a lazy_t -> 'a
(* since 5.0 *) val force_gen : only_val:bool -> 'a lazy_t -> 'a
(* since 5.4 *) val indirect : 'a lazy_t -> 'a lazy_t
