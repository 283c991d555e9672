type t = char
val code : char -> int
val chr : int -> char
val escaped : char -> string
(* before 5.0 *) val lowercase : char -> char
(* before 5.0 *) val uppercase : char -> char
val compare : t -> t -> int
val equal : t -> t -> bool
(* since 5.4 *) module Ascii : sig
  val min : char
  val max : char
  val is_valid : char -> bool
  val is_upper : char -> bool
  val is_lower : char -> bool
  val is_letter : char -> bool
  val is_alphanum : char -> bool
  val is_white : char -> bool
  val is_blank : char -> bool
  val is_graphic : char -> bool
  val is_print : char -> bool
  val is_control : char -> bool
  val is_digit : char -> bool
  val digit_to_int : char -> int
  val digit_of_int : int -> char
  val is_hex_digit : char -> bool
  val hex_digit_to_int : char -> int
  val lower_hex_digit_of_int : int -> char
  val upper_hex_digit_of_int : int -> char
  val uppercase : char -> char
  val lowercase : char -> char
end
val lowercase_ascii : char -> char
val uppercase_ascii : char -> char
(* since 5.1 *) val seeded_hash : int -> t -> int
(* since 5.1 *) val hash : t -> int
val unsafe_chr : int -> char
