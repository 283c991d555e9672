type t = bool = false | true
val not : bool -> bool
val ( && ) : bool -> bool -> bool
val ( || ) : bool -> bool -> bool
(* since 5.4 *) val logand : bool -> bool -> bool
(* since 5.4 *) val logor : bool -> bool -> bool
(* since 5.4 *) val logxor : bool -> bool -> bool
val equal : bool -> bool -> bool
val compare : bool -> bool -> int
val to_int : bool -> int
val to_float : bool -> float
val to_string : bool -> string
(* since 5.1 *) val seeded_hash : int -> bool -> int
(* since 5.1 *) val hash : bool -> int
