fn main() {
    match nashveil_no_std_user::negotiate() {
        Some(outcome) => println!("agreed on {outcome}"),
        None => println!("no agreement"),
    }
}
