val code : char -> int
val chr : int -> char
val escaped : char -> string
(* before 5.0 *) val lowercase : char -> char
(* before 5.0 *) val uppercase : char -> char
val lowercase_ascii : char -> char
val uppercase_ascii : char -> char
type t = char
val compare : t -> t -> int
val equal : t -> t -> bool
(* since 5.1 *) val seeded_hash : int -> t -> int
(* since 5.1 *) val hash : t -> int
val unsafe_chr : int -> char
