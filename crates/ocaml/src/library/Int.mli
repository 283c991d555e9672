type t = int
val zero : int
val one : int
val minus_one : int
val neg : int -> int
val add : int -> int -> int
val sub : int -> int -> int
val mul : int -> int -> int
val div : int -> int -> int
val rem : int -> int -> int
(* since 5.5 *) val fdiv : int -> int -> int
(* since 5.5 *) val cdiv : int -> int -> int
(* since 5.5 *) val ediv : int -> int -> int
(* since 5.5 *) val erem : int -> int -> int
val succ : int -> int
val pred : int -> int
val abs : int -> int
val max_int : int
val min_int : int
val logand : int -> int -> int
val logor : int -> int -> int
val logxor : int -> int -> int
val lognot : int -> int
val shift_left : int -> int -> int
val shift_right : int -> int -> int
val shift_right_logical : int -> int -> int
val equal : int -> int -> bool
val compare : int -> int -> int
val min : int -> int -> int
val max : int -> int -> int
(* since 5.5 *) val popcount : t -> int
(* since 5.5 *) val unsigned_bitsize : t -> int
(* since 5.5 *) val signed_bitsize : t -> int
(* since 5.5 *) val leading_zeros : t -> int
(* since 5.5 *) val leading_sign_bits : t -> int
(* since 5.5 *) val trailing_zeros : t -> int
val to_float : int -> float
val of_float : float -> int
val to_string : int -> string
(* since 5.1 *) val seeded_hash : int -> int -> int
(* since 5.1 *) val hash : int -> int
