type t = string
val make : int -> char -> string
val init : int -> (int -> char) -> string
val empty : string
val length : string -> int
val get : string -> int -> char
(* since 5.5 *) val of_char : char -> string
val of_bytes : bytes -> string
val to_bytes : string -> bytes
val blit : string -> int -> bytes -> int -> int -> unit
(* before 5.0 *) val copy : string -> string
(* before 5.0 *) val fill : bytes -> int -> int -> char -> unit
(* before 5.0 *) val uppercase : string -> string
(* before 5.0 *) val lowercase : string -> string
(* before 5.0 *) val capitalize : string -> string
(* before 5.0 *) val uncapitalize : string -> string
val concat : string -> string list -> string
val cat : string -> string -> string
val equal : t -> t -> bool
val compare : t -> t -> int
(* since 5.5 *) val is_empty : string -> bool
val starts_with : prefix:string -> string -> bool
val ends_with : suffix:string -> string -> bool
(* since 5.5 *) val includes : affix:string -> string -> bool
val contains_from : string -> int -> char -> bool
val rcontains_from : string -> int -> char -> bool
val contains : string -> char -> bool
val sub : string -> int -> int -> string
(* since 5.5 *) val take_first : int -> string -> string
(* since 5.5 *) val take_last : int -> string -> string
(* since 5.5 *) val drop_first : int -> string -> string
(* since 5.5 *) val drop_last : int -> string -> string
(* since 5.6 *) val drop_prefix : prefix:string -> string -> string option
(* since 5.6 *) val drop_suffix : suffix:string -> string -> string option
(* since 5.5 *) val cut_first : int -> string -> string * string
(* since 5.5 *) val cut_last : int -> string -> string * string
(* since 5.5 *) val take_first_while : (char -> bool) -> string -> string
(* since 5.5 *) val take_last_while : (char -> bool) -> string -> string
(* since 5.5 *) val drop_first_while : (char -> bool) -> string -> string
(* since 5.5 *) val drop_last_while : (char -> bool) -> string -> string
(* since 5.5 *) val cut_first_while : (char -> bool) -> string -> string * string
(* since 5.5 *) val cut_last_while : (char -> bool) -> string -> string * string
(* since 5.5 *) val split_first : sep:string -> string -> (string * string) option
(* since 5.5 *) val split_last : sep:string -> string -> (string * string) option
(* since 5.5 *) val split_all : sep:string -> ?drop:(string -> bool) -> string -> string list
(* since 5.5 *) val rsplit_all : sep:string -> ?drop:(string -> bool) -> string -> string list
val split_on_char : char -> string -> string list
val map : (char -> char) -> string -> string
val mapi : (int -> char -> char) -> string -> string
val fold_left : ('a -> char -> 'a) -> 'a -> string -> 'a
val fold_right : (char -> 'a -> 'a) -> string -> 'a -> 'a
val for_all : (char -> bool) -> string -> bool
val exists : (char -> bool) -> string -> bool
val trim : string -> string
val escaped : string -> string
val uppercase_ascii : string -> string
val lowercase_ascii : string -> string
val capitalize_ascii : string -> string
val uncapitalize_ascii : string -> string
val iter : (char -> unit) -> string -> unit
val iteri : (int -> char -> unit) -> string -> unit
(* since 5.5 *) val find_first_index : (char -> bool) -> ?start:int -> string -> int option
(* since 5.5 *) val find_last_index : (char -> bool) -> ?start:int -> string -> int option
val index_from : string -> int -> char -> int
val index_from_opt : string -> int -> char -> int option
val rindex_from : string -> int -> char -> int
val rindex_from_opt : string -> int -> char -> int option
val index : string -> char -> int
val index_opt : string -> char -> int option
val rindex : string -> char -> int
val rindex_opt : string -> char -> int option
(* since 5.5 *) val find_first : sub:string -> ?start:int -> string -> int option
(* since 5.5 *) val find_last : sub:string -> ?start:int -> string -> int option
(* since 5.5 *) val find_all : sub:string -> (int -> 'acc -> 'acc) -> ?start:int -> string -> 'acc -> 'acc
(* since 5.5 *) val rfind_all : sub:string -> (int -> 'acc -> 'acc) -> ?start:int -> string -> 'acc -> 'acc
(* since 5.5 *) val replace_first : sub:string -> by:string -> ?start:int -> string -> string
(* since 5.5 *) val replace_last : sub:string -> by:string -> ?start:int -> string -> string
(* since 5.5 *) val replace_all : sub:string -> by:string -> ?start:int -> string -> string
val to_seq : t -> char Seq.t
val to_seqi : t -> (int * char) Seq.t
val of_seq : char Seq.t -> t
(* since 4.14 *) val get_utf_8_uchar : t -> int -> Uchar.utf_decode
(* since 4.14 *) val is_valid_utf_8 : t -> bool
(* since 4.14 *) val get_utf_16be_uchar : t -> int -> Uchar.utf_decode
(* since 4.14 *) val is_valid_utf_16be : t -> bool
(* since 4.14 *) val get_utf_16le_uchar : t -> int -> Uchar.utf_decode
(* since 4.14 *) val is_valid_utf_16le : t -> bool
(* before 5.0 *) val create : int -> bytes
(* before 5.0 *) val set : bytes -> int -> char -> unit
(* since 5.4 *) val edit_distance : ?limit:int -> t -> t -> int
(* since 5.4 *) val spellcheck : ?max_dist:(string -> int) -> ((string -> unit) -> unit) -> string -> string list
val get_uint8 : string -> int -> int
val get_int8 : string -> int -> int
val get_uint16_ne : string -> int -> int
val get_uint16_be : string -> int -> int
val get_uint16_le : string -> int -> int
val get_int16_ne : string -> int -> int
val get_int16_be : string -> int -> int
val get_int16_le : string -> int -> int
val get_int32_ne : string -> int -> int32
(* since 5.0 *) val hash : t -> int
(* since 5.0 *) val seeded_hash : int -> t -> int
val get_int32_be : string -> int -> int32
val get_int32_le : string -> int -> int32
val get_int64_ne : string -> int -> int64
val get_int64_be : string -> int -> int64
val get_int64_le : string -> int -> int64
val unsafe_get : string -> int -> char
(* before 5.0 *) val unsafe_set : bytes -> int -> char -> unit
val unsafe_blit : string -> int -> bytes -> int -> int -> unit
(* before 5.0 *) val unsafe_fill : bytes -> int -> int -> char -> unit
