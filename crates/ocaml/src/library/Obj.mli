type t
type raw_data = nativeint
val repr : 'a -> t
val obj : t -> 'a
val magic : 'a -> 'b
val is_block : t -> bool
val is_int : t -> bool
val tag : t -> int
val size : t -> int
val reachable_words : t -> int
val field : t -> int -> t
val set_field : t -> int -> t -> unit
(* before 5.0 *) val set_tag : t -> int -> unit
val double_field : t -> int -> float
val set_double_field : t -> int -> float -> unit
val raw_field : t -> int -> raw_data
val set_raw_field : t -> int -> raw_data -> unit
val new_block : int -> int -> t
val dup : t -> t
(* before 5.0 *) val truncate : t -> int -> unit
val add_offset : t -> Int32.t -> t
val with_tag : int -> t -> t
val first_non_constant_constructor_tag : int
val last_non_constant_constructor_tag : int
(* since 5.0 *) val forcing_tag : int
(* since 5.0 *) val cont_tag : int
val lazy_tag : int
val closure_tag : int
val object_tag : int
val infix_tag : int
val forward_tag : int
val no_scan_tag : int
val abstract_tag : int
val string_tag : int
val double_tag : int
val double_array_tag : int
val custom_tag : int
(* before 5.0 *) val final_tag : int
val int_tag : int
val out_of_heap_tag : int
val unaligned_tag : int
(* before 5.3 *) module Closure : sig
  type info = { arity : int; start_env : int; }
  val info : t -> info
end
module Extension_constructor : sig
  type t = extension_constructor
  val of_val : 'a -> t
  val name : t -> string
  val id : t -> int
end
(* before 5.0 *) val extension_constructor : 'a -> extension_constructor
(* before 5.0 *) val extension_name : extension_constructor -> string
(* before 5.0 *) val extension_id : extension_constructor -> int
(* before 4.14 *) val marshal : t -> bytes
(* before 4.14 *) val unmarshal : bytes -> int -> t * int
module Ephemeron : sig
  type obj_t = t
  type t
  val create : int -> t
  val length : t -> int
  val get_key : t -> int -> obj_t option
  val get_key_copy : t -> int -> obj_t option
  val set_key : t -> int -> obj_t -> unit
  val unset_key : t -> int -> unit
  val check_key : t -> int -> bool
  val blit_key : t -> int -> t -> int -> int -> unit
  val get_data : t -> obj_t option
  val get_data_copy : t -> obj_t option
  val set_data : t -> obj_t -> unit
  val unset_data : t -> unit
  val check_data : t -> bool
  val blit_data : t -> t -> unit
  val max_ephe_length : int
end
