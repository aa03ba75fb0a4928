//! Requests as a batch holds them, and the pages that they name.

use lcdbridge_protocol::{Command, PageInfo, PageList, Reason, Request};

fn request<'a>(page: &'a str, command: Command<'a>) -> Request<'a> {
    Request { page: page.into(), command }
}

fn encoded(request: &Request<'_>) -> Vec<u8> {
    request.encode(&mut [0; 64]).unwrap().to_vec()
}

#[test]
fn a_batch_gives_its_requests_in_order_each_with_its_page() {
    let requests = [request("clock", Command::Print("12:00".into())), request("main", Command::Clear)];
    let batch: Vec<u8> = requests.iter().flat_map(encoded).collect();
    assert_eq!(Request::all(&batch).collect::<Vec<_>>(), requests.map(Ok));
}

#[test]
fn a_request_cannot_name_two_pages() {
    let first_page = encoded(&request("main", Command::OnPage("one".into())));
    let bytes = [first_page, encoded(&request("two", Command::Clear))].concat();
    assert_eq!(Request::take(&bytes).unwrap_err().reason, Reason::Malformed);
}

#[test]
fn a_request_that_does_not_fit_its_buffer_is_refused_as_one_byte_too_long() {
    let refusal = request("main", Command::Print("1234567".into())).encode(&mut [0; 8]).unwrap_err();
    assert_eq!((refusal.reason, refusal.value, refusal.limit), (Reason::FrameSize, 9, 8));
}

#[test]
fn a_page_is_found_in_the_list_by_its_exact_name() {
    let mut list = PageList::default();
    for (name, priority) in [("main", 0), ("clock", 50), ("Clock", 70)] {
        let mut page = PageInfo::default();
        page.name = name.try_into().unwrap();
        page.priority = priority;
        list.pages.push(page).unwrap();
    }
    let priorities = ["clock", "Clock", "clo"].map(|name| list.get(name).map(|page| page.priority));
    assert_eq!(priorities, [Some(50), Some(70), None]);
}
