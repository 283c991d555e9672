(* The dimensions of a matrix are part of its type, so inference works out which shapes an
   expression allows. They are phantoms: no value has the type 'rows or 'cols. *)
type shops
type fruits
type days

module Matrix : sig
  type ('rows, 'cols) t
  val of_rows : float list list -> ('rows, 'cols) t
  val transpose : ('rows, 'cols) t -> ('cols, 'rows) t
  val add : ('rows, 'cols) t -> ('rows, 'cols) t -> ('rows, 'cols) t
  val multiply : ('rows, 'inner) t -> ('inner, 'cols) t -> ('rows, 'cols) t
  val total : ('rows, 'cols) t -> float
end = struct
  type ('rows, 'cols) t = float list list

  let of_rows rows = rows

  let rec transpose = function
    | [] | [] :: _ -> []
    | rows -> List.map List.hd rows :: transpose (List.map List.tl rows)

  let add a b = List.map2 (List.map2 ( +. )) a b

  let sum = List.fold_left ( +. ) 0.

  let multiply a b =
    let columns = transpose b in
    List.map (fun row -> List.map (fun column -> sum (List.map2 ( *. ) row column)) columns) a

  let total rows = sum (List.concat rows)
end

(* Only a square matrix can be multiplied by itself. *)
let square m = Matrix.multiply m m

(* Any matrix makes a square one with its transpose. *)
let gram m = Matrix.multiply (Matrix.transpose m) m

(* For (AB + CD) squared, B must be shaped like A turned over, and D like C. *)
let blend a b c d = square (Matrix.add (Matrix.multiply a b) (Matrix.multiply c d))

let stock : (shops, fruits) Matrix.t = Matrix.of_rows [ [ 3.; 1. ]; [ 0.; 4. ] ]

let prices : (fruits, days) Matrix.t = Matrix.of_rows [ [ 2.; 2.5; 3. ]; [ 1.; 1.; 0.5 ] ]

(* Swap the two arguments, and the dimensions no longer meet. *)
let takings = Matrix.multiply stock prices

let () = Printf.printf "%.2f\n" (Matrix.total (gram takings))
